import Ccsp.Checker.Hypotheses
import Ccsp.Paper.Rsp

/-!
# The rules for recursion

Congruence for recursion, and RSP with its test of guardedness.
-/

namespace Ccsp.Checker

open Std

variable {C : Setting}

/-! ## Congruence -/

/-- The place of each name. -/
def places (names : Array String) : HashMap String Nat :=
  .ofList names.toList.zipIdx

/-- Each body of a specification, with values for its variables. -/
def Args.openAll (spec : Args) (values : Nat → Option Term) :
    M { bodies : Args // ∀ i, Opened (.listed values) 0 (spec.get i) (bodies.get i) } :=
  (spec.mapEach (by simp [Opened, Proc.subst]) (Term.openBody (.listed values))).run' {}

/-- Both specifications are opened with the same new variables. `ours` and `theirs` list those in
the order of each one's equations. -/
def recursionRule (left right : Term) (ours theirs : Array String)
    (premises : Array (Derived C)) :
    M (Derived C) := do
  let different := "the two specifications do not have the same variables"
  match opLeft : left.op, opRight : right.op with
  | .recursion i, .recursion j =>
    let n := premises.size
    let inOurs := places ours
    let inTheirs := places theirs
    let place (i : Nat) := if i < n then inTheirs.getD (ours.getD i "") 0 else i
    let back (j : Nat) := if j < n then inOurs.getD (theirs.getD j "") 0 else j
    let ⟨sizes⟩ ←
      ensure (left.args.items.size = n ∧ right.args.items.size = n ∧ theirs.size = n) different
    let ⟨inverse⟩ ← ensure (∀ i < n, back (place i) = i ∧ place (back i) = i) different
    let ⟨found⟩ ← ensure (∀ j, (h : j < theirs.size) → inTheirs[theirs[j]]? = some j) different
    let ⟨chosen⟩ ← ensure (place i = j) different
    let ⟨newInLeft⟩ ← left.checkNoProcess (· ∈ inTheirs)
    let ⟨newInRight⟩ ← right.checkNoProcess (· ∈ inTheirs)
    let ⟨newInSetting⟩ ← C.checkAvoids fun kind x => kind = Kind.process && x ∈ inTheirs
    let ⟨closedLeft⟩ ← left.checkClosed
    let ⟨closedRight⟩ ← right.checkClosed
    let variableOf (j : Nat) := theirs[j]?.map Term.var
    let ⟨bodies, opened⟩ ← left.args.openAll (variableOf <| place ·)
    let ⟨bodies', opened'⟩ ← right.args.openAll variableOf
    let ⟨equal⟩ ← checkEach (as := List.finRange premises.size) fun (i : Fin premises.size) =>
      premises[i].expect (bodies.get i) (bodies'.get (place i))
    return ⟨left, right, fun ρ valid admits => by
      have validLeft := closedLeft ρ valid
      have validRight := closedRight ρ valid
      rw [left.eval_of opLeft] at validLeft ⊢
      rw [right.eval_of opRight] at validRight ⊢
      refine chosen ▸ EqualBodies.rooted (.mk (place := place) (back := back) i
        ⟨validLeft, validRight, fun i => if h : i < n then inverse i h else by
          simp [place, back, h], ?_⟩)
      intro values closed i
      by_cases h : i < n
      case neg =>
        have beyond {args : Args} (size : args.items.size = n) :=
          args.get_beyond (i := i) (by omega)
        simpa [place, h, Term.arg, beyond sizes.1, beyond sizes.2.1, Proc.subst] using Rooted.refl
      -- The premise holds for all values of the new variables, and so for these.
      let ρ' := { ρ with process := fun x => (inTheirs[x]?.map values).getD (ρ.process x) }
      have valid' : ρ'.Valid := fun x => by
        simp only [ρ']; cases inTheirs[x]? <;> simp [closed, valid x]
      have gives j value (h : variableOf j = some value) : values j = ⟦value⟧ρ' := by
        obtain ⟨x, listed, rfl⟩ := Option.map_eq_some_iff.mp h
        obtain ⟨within, rfl⟩ := Array.getElem?_eq_some_iff.mp listed
        simp [ρ', found j within]
      have same : ⟦left⟧ρ' = ⟦left⟧ρ := newInLeft ρ _ (by simp +contextual)
      have same' : ⟦right⟧ρ' = ⟦right⟧ρ := newInRight ρ _ (by simp +contextual)
      simp only [left.eval_of opLeft, right.eval_of opRight, Op.apply, Proc.recursion.injEq,
        and_true] at same same'
      have admits' : C.Admits ρ' := 
        newInSetting (by constructor <;> simp +contextual [ρ', Valuation.value]) admits
      have := equal ⟨i, h⟩ (List.mem_finRange _) ρ' valid' admits'
      rwa [opened i ρ' (values <| place ·) valid' (gives <| place ·),
        opened' _ ρ' values valid' gives,
        congrFun same, congrFun same'] at this⟩
  | _, _ => refuse "the two sides are not recursions"

/-! ## Guardedness -/

open Classical in
theorem _root_.Ccsp.Guarded.ite {th exposed up P} {p : Prop} (h : p → Guarded th exposed up P) :
    Guarded th exposed up (if p then P else .nil) := by
  split
  · exact h ‹_›
  · exact .closed trivial

section

variable (th : Theory) (Γ : Conditions) (spec : Args)

/-- The variable `x_i` is guarded. -/
def IsGrounded (i : Nat) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ → Grounded th (⟦spec.get ·⟧ρ) i

/-- In `t`, each variable of the specification is under a guard or is guarded itself. -/
def IsGuarded (underGuard : Bool) (up : Nat) (t : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
    Guarded th (fun i => underGuard ∨ Grounded th (⟦spec.get ·⟧ρ) i) up (⟦t⟧ρ)

/-- An entry is `none` while its arguments are being checked. To meet it then is to find a cycle. -/
abbrev Guarding := Walk (Bool × Nat × Args) fun (underGuard, up, args) =>
  Option (Proof (∀ i, IsGuarded th Γ spec underGuard up (args.get i)))

def isGuard (α : Action) : M (Option (Proof (∀ ρ, Meets ρ Γ → ¬th.elides (α.eval ρ)))) := do
  let elided := [Act.tau, .timeout].filter th.elides
  let .no h ← liesIn Γ α (.of (elided.map .const)) | return none
  return some ⟨fun ρ meets elides => h ρ meets (by
    simp only [SetTerm.eval_of, List.mem_map]
    refine .inl ⟨.const (α.eval ρ), ⟨_, ?_, rfl⟩, rfl⟩
    cases h : α.eval ρ <;> simp_all [elided])⟩

def checkGuarded : (depth : Nat) → (underGuard : Bool) → (up : Nat) → (t : Term) →
    Guarding th Γ spec (Proof (IsGuarded th Γ spec underGuard up t))
  | 0, _, _, _ => StateT.lift tooDeep
  | depth + 1, underGuard, up, t => do
    let facts ← t.facts
    if h : facts.loose = 0 then return ⟨fun ρ valid _ => .closed (h ▸ facts.valid ρ valid)⟩
    let inside (underGuard up) (args : Args) :
        Guarding th Γ spec (Proof (∀ i, IsGuarded th Γ spec underGuard up (args.get i))) := do
      match (← get).get? (underGuard, up, args) with
      | some (some known) => return known
      | some none => refuse "the specification is not guarded"
      | none =>
        spend
        modify (·.insert (underGuard, up, args) none)
        let ⟨items⟩ ← checkEach (checkGuarded depth underGuard up) args.items.toList
        have all := Args.forall_get (p := IsGuarded th Γ spec underGuard up)
          (fun _ _ _ => .closed (by simp [Proc.Valid])) items
        modify (·.insert (underGuard, up, args) (some ⟨all⟩))
        return ⟨all⟩
    match op : t.op with
    | .bound up' index =>
      if h : underGuard ∨ up' ≠ up then
        return ⟨fun ρ _ _ => t.eval_of op ρ ▸ .bound (by grind)⟩
      let ⟨body⟩ ← inside false 0 (.of #[spec.get index])
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .bound fun _ =>
        .inr (.mk _ (fun _ => id) (by simpa using body 0 ρ valid meets))⟩
    | .pre α =>
      if let some ⟨guard⟩ ← isGuard th Γ α then
        let ⟨h⟩ ← inside true up t.args
        return ⟨fun ρ valid meets =>
          t.eval_of op ρ ▸ .guard (guard ρ meets) (by simpa using h 0 ρ valid meets)⟩
      let ⟨h⟩ ← inside underGuard up t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .pre (h 0 ρ valid meets)⟩
    | .sum =>
      let ⟨h⟩ ← inside underGuard up t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .sum (h 0 ρ valid meets) (h 1 ρ valid meets)⟩
    | .par _ =>
      let ⟨h⟩ ← inside underGuard up t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .par (h 0 ρ valid meets) (h 1 ρ valid meets)⟩
    | .rename _ =>
      let ⟨h⟩ ← inside underGuard up t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .rename (h 0 ρ valid meets)⟩
    | .recursion _ =>
      let ⟨h⟩ ← inside underGuard (up + 1) t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .recursion (h · ρ valid meets)⟩
    | .guard _ =>
      let ⟨h⟩ ← inside underGuard up t.args
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ Guarded.ite fun _ => h 0 ρ valid meets⟩
    | .call .. =>
      let ⟨h⟩ ← ensure underGuard "a call is bound by a specification"
      return ⟨fun ρ _ _ => t.eval_of op ρ ▸ .bound fun _ => .inl h⟩
    | .hide _ | .nil | .var _ | .theta .. | .psi _ | .instance_ .. =>
      refuse "the specification is not guarded: a variable lies under `hide`"

def checkGrounded : M (Proof (∀ i, IsGrounded th Γ spec i)) := do
  let ⟨items⟩ ← (checkEach (checkGuarded th Γ spec maxDepth false 0) spec.items.toList).run' {}
  have all := Args.forall_get (p := IsGuarded th Γ spec false 0)
    (fun _ _ _ => .closed (by simp [Proc.Valid])) items
  return ⟨fun i ρ valid meets => .mk _ (fun _ => id) (by simpa using all i ρ valid meets)⟩

end

/-! ## RSP -/

/-- The left sides of the premises solve the specification. -/
def checkSolution (spec : Args) (premises : Array (Derived C)) : M { values : Args //
    ∀ ρ : Valuation, ρ.Valid → C.Admits ρ →
        Solves C.theory (⟦spec.get ·⟧ρ) (⟦values.get ·⟧ρ) } := do
  let ⟨size⟩ ← ensure (spec.items.size = premises.size)
    "it does not have two premises for each equation"
  let values := Args.of (premises.map (·.left))
  let ⟨closed⟩ ← checkEach Term.checkClosed values.items.toList
  let ⟨bodies, opened⟩ ← spec.openAll fun i => some (values.get i)
  let ⟨equal⟩ ← checkEach (as := List.finRange premises.size) fun (i : Fin premises.size) =>
    premises[i].expect (values.get i) (bodies.get i)
  return ⟨values, fun ρ valid admits => by
    refine ⟨fun i => Args.forall_get (p := Term.Closed)
      (by simp [Term.Closed, Proc.Valid]) closed i ρ valid, fun i => ?_⟩
    by_cases h : i < premises.size
    · exact opened i ρ (⟦values.get ·⟧ρ) valid (by simp) ▸
        equal ⟨i, h⟩ (List.mem_finRange _) ρ valid admits
    · rw [spec.get_beyond (by omega), values.get_beyond (by simp [values, Args.of]; omega),
        Term.eval_nil]
      exact .refl⟩

/-- The premises say `value = body` for each equation in turn, first for one solution and then for
the other. -/
def rspRule (spec : Args) (index : Nat) (premises : Array (Derived C)) : M (Derived C) := do
  let n := spec.items.size
  _ ← ensure (index < n) "the specification has no such equation"
  let ⟨closed⟩ ← ((Op.recursion 0).on spec).checkClosed
  let ⟨grounded⟩ ← checkGrounded C.theory C.conditions spec
  let ⟨first, solves⟩ ← checkSolution spec (premises.take n)
  let ⟨second, solves'⟩ ← checkSolution spec (premises.drop n)
  return ⟨first.get index, second.get index, fun ρ valid admits =>
    rsp (by simpa using closed ρ valid) (grounded · ρ valid admits.conditions)
      (solves ρ valid admits) (solves' ρ valid admits) index⟩

end Ccsp.Checker

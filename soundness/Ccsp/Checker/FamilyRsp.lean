import Ccsp.Checker.Definitions
import Ccsp.Checker.Recursion

/-!
# RSP for a family

A family is a specification with an equation for each call, so this is the paper's RSP. A premise
holds for all values of the parameters, and thus gives each equation of its member. The
specification is guarded, since a measure falls on each call that no action guards.
-/

namespace Ccsp.Checker

variable {C : Setting} (members : Members)

namespace Members

def parameters : List Unknown :=
  members.toList.flatMap (·.parameters)

/-- The parameters that only other members have. -/
def foreign (k : Nat) : Variables :=
  .unknowns (members.parameters.filter (· ∉ (members.get k).parameters))

theorem mem_parameters {k u} (h : u ∈ (members.get k).parameters) : u ∈ members.parameters := by
  unfold Members.get at h
  cases found : members[k]? with
  | none => simp [found] at h
  | some member =>
    exact List.mem_flatMap.mpr ⟨member, by
      simpa using Array.mem_of_getElem? found, by simpa [found] using h⟩

theorem agree_inside (ρ call) : Agree (.unknowns members.parameters) ρ (members.inside ρ call) :=
  Agree.ofData (ρ := ρ) fun _ other =>
    (Valuation.value_withData.trans (if_neg (mt members.mem_parameters other))).symm

/-- A call from inside a member sets all the parameters that its own member may use. -/
theorem agree_call (ρ caller) (call : Call) : Agree (members.foreign call.member)
    (members.inside (members.inside ρ caller) call) (members.inside ρ call) :=
  Agree.ofData (ρ := ρ) fun u other => by
    show ((ρ.withData _ _).withData _ _).value u = (ρ.withData _ _).value u
    have := members.mem_parameters (k := caller.member) (u := u)
    simp only [Valuation.value_withData]
    grind

end Members

section Measures

variable (th : Theory) (measure : Nat → Number)

noncomputable def measureAt (ρ : Valuation) (call : Call) : Int :=
  (measure call.member).eval (members.inside ρ call)

/-- Each call in `t` is under a guard, or has a measure from 0 up to below that of `caller`. -/
def Falls (caller : Nat) (Γ : Conditions) (up : Nat) (t : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ → Guarded th (fun index =>
    0 ≤ measureAt members measure ρ (.ofNumber index) ∧
      measureAt members measure ρ (.ofNumber index) < (measure caller).eval ρ) up (⟦t⟧ρ)

def checkFalls (caller : Nat) : (depth : Nat) → (Γ : Conditions) → (up : Nat) → (t : Term) →
    M (Proof (Falls members th measure caller Γ up t))
  | 0, _, _, _ => tooDeep
  | depth + 1, Γ, up, t => do
    spend
    let facts ← t.facts
    if h : facts.loose = 0 then return ⟨fun ρ valid _ => .closed (h ▸ facts.valid ρ valid)⟩
    let inside (up) : M (Proof (∀ i, Falls members th measure caller Γ up (t.arg i))) := do
      let ⟨items⟩ ← checkEach (checkFalls caller depth Γ up) t.args.items.toList
      return ⟨Args.forall_get (fun _ _ _ => .closed (by simp [Proc.Valid])) items⟩
    match op : t.op with
    | .bound up' _ =>
      let ⟨inner⟩ ← ensure (up' ≠ up) "a variable of a specification is bound by a family"
      return ⟨fun ρ _ _ => t.eval_of op ρ ▸ .bound (absurd · inner)⟩
    | .call _ member data =>
      let ⟨a, assigns⟩ ← Assignment.of (members.get member).parameters data
      a.spendOn [.number (measure member)]
      let after := (measure member).with_ a.get
      let ⟨natural⟩ ← checkEntails Γ (.test (.numbers after .atLeast ⟨0, []⟩))
      let ⟨smaller⟩ ← checkEntails Γ (.test (.numbers after .less (measure caller)))
      return ⟨fun ρ _ meets => t.eval_of op ρ ▸ .bound fun _ => by
        simpa [after, Number.eval_with a.eval_get, assigns, measureAt, Members.inside] using
          And.intro (natural ρ meets) (smaller ρ meets)⟩
    | .guard test =>
      let ⟨h⟩ ← checkFalls caller depth (.test test :: Γ) up (t.arg 0)
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ Guarded.ite fun holds =>
        h ρ valid (meets_cons.mpr ⟨holds, meets⟩)⟩
    | .pre α =>
      if let some ⟨guard⟩ ← isGuard th Γ α then
        let ⟨h⟩ ← (checkGuarded th Γ (.of #[]) depth true up (t.arg 0)).run' {}
        return ⟨fun ρ valid meets =>
          t.eval_of op ρ ▸ .guard (guard ρ meets) (by simpa using h ρ valid meets)⟩
      let ⟨h⟩ ← inside up
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .pre (h 0 ρ valid meets)⟩
    | .sum =>
      let ⟨h⟩ ← inside up
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .sum (h 0 ρ valid meets) (h 1 ρ valid meets)⟩
    | .par _ =>
      let ⟨h⟩ ← inside up
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .par (h 0 ρ valid meets) (h 1 ρ valid meets)⟩
    | .rename _ =>
      let ⟨h⟩ ← inside up
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .rename (h 0 ρ valid meets)⟩
    | .recursion _ =>
      let ⟨h⟩ ← inside (up + 1)
      return ⟨fun ρ valid meets => t.eval_of op ρ ▸ .recursion (h · ρ valid meets)⟩
    | .hide _ | .nil | .var _ | .theta .. | .psi _ | .instance_ .. =>
      refuse "the specification is not guarded: a variable lies under `hide`"

end Measures

/-- The setting stays true when the parameters get other values. -/
def IsFreeOf (C : Setting) : Prop :=
  ∀ ρ call, C.Admits ρ → C.Admits (members.inside ρ call)

def checkMeasures (free : IsFreeOf members C) (measures : Array Number) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → C.Admits ρ →
      ∀ i, Grounded C.theory (members.specification ρ) i)) := do
  let measure k := measures[k]?.getD ⟨0, []⟩
  let ⟨own⟩ ← checkBelow measures.size (p := fun k =>
    (Data.number (measure k)).avoids (members.foreign k))
    (by simp +contextual [measure, Data.avoids, Data.unknowns, Number.unknowns]) fun k => do
      spend members.parameters.length
      ensure _ "a measure has a parameter of another member"
  let ⟨falls⟩ ← checkBelow members.size
    (p := fun k => Falls members C.theory measure k C.conditions 0 (members.get k).body)
    (fun k beyond _ _ _ => .closed (by simp [Members.get, beyond, Proc.Valid]))
    fun k => checkFalls _ _ _ k maxDepth _ _ _
  return ⟨fun ρ valid admits i => by
    induction h : (measureAt members measure ρ (.ofNumber i)).toNat using
      Nat.strongRecOn generalizing i
      with | _ _ ih => ?_
    refine .mk _ (fun j smaller => ih _ ?_ j rfl)
      (falls _ _ valid (free ρ (.ofNumber i) admits).conditions)
    have := Data.avoids_eval (own _) (members.agree_call ρ (.ofNumber i) (.ofNumber j))
    simp only [measureAt, Data.eval, Datum.number.injEq] at *
    omega⟩

/-- The left sides of the premises solve the family. -/
def checkFamilySolution (free : IsFreeOf members C) (premises : Array (Derived C)) :
    M { values : Args // ∀ ρ : Valuation, ρ.Valid → C.Admits ρ →
      Solves C.theory (members.specification ρ) (members.solution values.get ρ) } := do
  let count := "it does not have two premises for each member"
  let ⟨size⟩ ← ensure (members.size = premises.size) count
  let values := Args.of (premises.map (·.left))
  have zero k (beyond : members.size ≤ k) : values.get k = .nil :=
    values.get_beyond (by simp [values, Args.of]; omega)
  let ⟨items⟩ ← checkEach Term.checkClosed values.items.toList
  have closed := Args.forall_get (p := Term.Closed) (by simp [Term.Closed, Proc.Valid]) items
  let ⟨own⟩ ← checkBelow members.size (p := fun k => (values.get k).Avoids (members.foreign k))
    (by simp +contextual [zero, Term.Avoids]) fun k => do
      spend members.parameters.length
      (values.get k).checkAvoids _
  let Fits ρ (f : Nat → Proc) :=
    ∀ call : Call, f call.number = ⟦values.get call.member⟧(members.inside ρ call)
  let binding := Binding.ofCalls Fits fun member data => do
    let ⟨a, assigns⟩ ← Assignment.of (members.get member).parameters data
    let ⟨t, h⟩ ← Values.onTerm { assignment := a } (values.get member)
    return ⟨t, fun ρ f fits => by rw [fits, h, Values.apply_assignment, assigns]; rfl⟩
  let ⟨equal⟩ ← checkBelow members.size (p := fun k => ∀ ρ f, ρ.Valid → C.Admits ρ → Fits ρ f →
      Rooted C.theory (⟦values.get k⟧ρ) ((⟦(members.get k).body⟧ρ).subst f 0))
    (fun k beyond _ _ _ _ _ => by
      simpa [zero k beyond, Members.get, beyond, Proc.subst] using Rooted.refl)
    fun k => do
      let some premise := premises[k]? | refuse count
      let ⟨body, opened⟩ ← ((members.get k).body.openBody binding).run' {}
      let ⟨h⟩ ← premise.expect (values.get k) body
      return ⟨fun ρ f valid admits fits => opened ρ f valid fits ▸ h ρ valid admits⟩
  return ⟨values, fun ρ valid admits => ⟨fun _ => closed _ _ valid, fun i =>
    equal _ _ _ valid (free ρ _ admits) fun call => by
      rw [Members.solution, Call.ofNumber_number, own _ (members.agree_call ..)]⟩⟩

/-- The premises say `value = body` for each member in turn, first for one solution and then for
the other. -/
def familyRspRule (member : Nat) (measures : Array Number) (premises : Array (Derived C)) :
    M (Derived C) := do
  let n := members.size
  _ ← ensure (member < n ∧ measures.size = n) "it needs a member, and a measure for each"
  let ⟨valid⟩ ← members.checkValid
  let ⟨avoids⟩ ← C.checkAvoids (.unknowns members.parameters)
  have free : IsFreeOf members C := fun ρ call => avoids (members.agree_inside ρ call)
  let ⟨grounded⟩ ← checkMeasures members free measures
  let ⟨first, solves⟩ ← checkFamilySolution members free (premises.take n)
  let ⟨second, solves'⟩ ← checkFamilySolution members free (premises.drop n)
  return ⟨first.get member, second.get member, fun ρ closed admits => by
    let here : Call := ⟨member, (members.get member).parameters.map ρ.data⟩
    have same : members.inside ρ here = ρ := by
      simp only [Members.inside, Valuation.withData, here]
      congr; funext u
      split
      next listed => simp [List.idxOf_lt_length_iff.mpr listed]
      next => rfl
    simpa [Members.solution, same] using rsp (valid ρ closed) (grounded ρ closed admits)
      (solves ρ closed admits) (solves' ρ closed admits) here.number⟩

end Ccsp.Checker

import Ccsp.Checker.Monad

/-!
# The variables of a term

Whether a term is valid and closed, whether it avoids some names, and the term with values for its
bound variables.
-/

namespace Ccsp.Checker

/-- The set of an operator may list only visible actions. -/
def Op.hasVisibleSets : Op → Bool
  | .par S | .hide S | .psi S => S.isVisible
  | .theta L U => L.isVisible && U.isVisible
  | _ => true

def Op.isOpen (op : Op) : Bool :=
  !op.avoids .all

/-- The facts of a term, from those of its arguments. -/
def Op.facts (op : Op) {args : Args} (inner : ArgsFacts args) :
    M (Facts fun ρ => op.apply ρ fun i => ⟦args.get i⟧ρ) := do
  unless op.hasVisibleSets do refuse "the set of an operator has an action that is not visible"
  let with_ (loose) (valid : ∀ ρ : Valuation, ρ.Valid →
    (op.apply ρ fun i => ⟦args.get i⟧ρ).Valid loose) :
      Facts fun ρ => op.apply ρ fun i => ⟦args.get i⟧ρ :=
    ⟨loose, inner.isOpen || op.isOpen, valid, fun h ρ ρ' => by
      simp only [isOpen, Bool.or_eq_false_iff, Bool.not_eq_false'] at h
      simp only [inner.fixed h.1 _ ρ ρ']
      exact Op.apply_congr h.2 .all⟩
  have valid := inner.valid
  match h : op with
  | .nil => return h ▸ with_ 0 (by simp [h, Proc.Valid])
  | .var x => return h ▸ with_ 0 fun ρ valid => by simpa [h] using valid x
  | .bound up _ | .call up .. => return h ▸ with_ (up + 1) (by simp [h, Proc.Valid])
  | .guard _ =>
    return h ▸ with_ inner.loose fun ρ closed => by
      simp only [h, apply]; split; exact valid 0 ρ closed; trivial
  | .instance_ F .. =>
    let ⟨closed⟩ ← ensure (inner.loose = 0) "a recursion passes through the argument of an instance"
    return h ▸ with_ 0 fun ρ processes => by
      simpa [h, Proc.Valid, Family.specification] using F.valid _ ((closed ▸ valid) · ρ processes)
  | .pre _ | .sum | .par _ | .hide _ | .rename _ =>
    return h ▸ with_ inner.loose (by simp +contextual [h, Proc.Valid, valid])
  | .theta .. | .psi _ =>
    let ⟨closed⟩ ← ensure (inner.loose = 0) "a recursion passes through `theta` or `psi`"
    return h ▸ with_ 0 (by simp +contextual [h, Proc.Valid, closed ▸ valid])
  | .recursion _ =>
    return h ▸ with_ (inner.loose - 1) fun ρ closed => by
      simpa [h, Proc.Valid] using fun i => (valid i ρ closed).mono (by omega)

def Args.factsWithin : (depth : Nat) → (args : Args) → M (ArgsFacts args)
  | 0, _ => tooDeep
  | depth + 1, args => do
    if h : args.items.size = 0 then
      have zero i : args.get i = .nil := Args.get_beyond (by omega)
      return ⟨0, false, by simp [zero, Proc.Valid], by simp [zero]⟩
    remember (·.facts) (fun f state => { state with facts := f state.facts }) args fun _ => do
      let Known (t : Term) (summary : Nat × Bool) :=
        (∀ ρ : Valuation, ρ.Valid → (⟦t⟧ρ).Valid summary.1) ∧
          (summary.2 = false → ∀ ρ ρ', ⟦t⟧ρ = ⟦t⟧ρ')
      let ⟨all, paired⟩ ← Checker.mapEach (R := Known) (as := args.items.toList) fun t => do
        let facts ← t.op.facts (← t.args.factsWithin depth)
        return ⟨(facts.loose, facts.isOpen), by
          simpa only [Known, t.eval_eq] using ⟨facts.valid, facts.fixed⟩⟩
      let loose := all.foldl (max · ·.1) 0
      let ⟨most⟩ ← ensure (∀ summary ∈ all, summary.1 ≤ loose) "the maximum of a list is wrong"
      return {
        loose
        isOpen := all.any (·.2)
        valid := Args.forall_get (p := fun t => ∀ ρ : Valuation, ρ.Valid → (⟦t⟧ρ).Valid loose)
          (by simp [Proc.Valid]) fun t member ρ closed =>
            have ⟨_, member, known⟩ := paired.left t member
            (known.1 ρ closed).mono (most _ member)
        fixed := fun none_ => Args.forall_get (p := fun t => ∀ ρ ρ', ⟦t⟧ρ = ⟦t⟧ρ') (by simp)
            fun t member =>
          have ⟨_, member, known⟩ := paired.left t member
          known.2 (by simpa using List.any_eq_false.mp none_ _ member) }

def Args.facts (args : Args) : M (ArgsFacts args) :=
  args.factsWithin maxDepth

def Term.facts (t : Term) : M (Facts (⟦t⟧·)) := do
  let facts ← t.op.facts (← t.args.facts)
  return ⟨facts.loose, facts.isOpen, by simpa only [t.eval_eq] using facts.valid,
    by simpa only [t.eval_eq] using facts.fixed⟩

def Term.checkClosed (t : Term) : M (Proof t.Closed) := do
  let facts ← t.facts
  let ⟨h⟩ ← ensure (facts.loose = 0)
    "a term has a variable of a specification that is not around it"
  return ⟨fun ρ valid => h ▸ facts.valid ρ valid⟩

/-! ## Names that do not occur -/

/-- The meaning of the term does not depend on the variables with these names. -/
def Term.Avoids (changed : Variables) (t : Term) : Prop :=
  ∀ {ρ ρ'}, Agree changed ρ ρ' → ⟦t⟧ρ = ⟦t⟧ρ'

def Term.avoidsWithin (changed : Variables) :
    (depth : Nat) → (t : Term) → Walk Args (fun args => Proof (∀ i, (args.get i).Avoids changed))
      (Proof (t.Avoids changed))
  | 0, _ => StateT.lift tooDeep
  | depth + 1, t => do
    let ⟨own⟩ ← ensure (t.op.avoids changed) "a variable that must be new already occurs"
    let ⟨inner⟩ ← Walk.once t.args fun _ => do
      let facts ← t.args.facts
      if h : facts.isOpen = false then return ⟨fun i _ _ _ => facts.fixed h i _ _⟩
      let ⟨items⟩ ← checkEach (avoidsWithin changed depth) t.args.items.toList
      return ⟨Args.forall_get (by simp [Avoids]) items⟩
    return ⟨fun {ρ ρ'} agree => by
      simp only [t.eval_eq, inner _ agree]
      exact Op.apply_congr own agree⟩

def checkAvoid (changed : Variables) (terms : List Term) :
    M (Proof (∀ t ∈ terms, t.Avoids changed)) :=
  (checkEach (Term.avoidsWithin changed maxDepth) terms).run' {}

def Term.checkAvoids (t : Term) (changed : Variables) : M (Proof (t.Avoids changed)) :=
  (t.avoidsWithin changed maxDepth).run' {}

def Term.checkNoProcess (t : Term) (isNew : String → Bool) : M (Proof (∀ (ρ : Valuation) process,
    (∀ x, isNew x = false → process x = ρ.process x) → ⟦t⟧{ ρ with process } = ⟦t⟧ρ)) := do
  let ⟨h⟩ ← checkAvoid (fun kind x => kind = .process && isNew x) [t]
  return ⟨fun _ _ same => h t (by simp) ⟨by simpa using same, by simp, by simp, by simp,
    fun _ _ => rfl⟩⟩

/-! ## Values for bound variables -/

/-- Terms for the variables of one binder. They stand for each list of processes that `Fits`. -/
structure Binding where
  Fits : Valuation → (Nat → Proc) → Prop
  ofIndex : ∀ index, M { t // ∀ ρ f, Fits ρ f → f index = ⟦t⟧ρ }
  ofCall : ∀ member data, M { t // ∀ ρ f, Fits ρ f → f (callOf ρ member data).number = ⟦t⟧ρ }

/-- Values for the variables of a finite specification. -/
@[reducible] def Binding.listed (values : Nat → Option Term) : Binding where
  Fits ρ f := ∀ i value, values i = some value → f i = ⟦value⟧ρ
  ofIndex index := match found : values index with
    | some value => pure ⟨value, fun _ _ fits => fits _ _ found⟩
    | none => throw (.damaged "a variable of a specification has no equation")
  ofCall _ _ := throw (.damaged "a call is bound by a specification")

/-- `t'` is `t`, with `values` for the variables of the binder that is `up` levels out. -/
def Opened (values : Binding) (up : Nat) (t t' : Term) : Prop :=
  ∀ (ρ : Valuation) (f : Nat → Proc), ρ.Valid → values.Fits ρ f → ⟦t'⟧ρ = (⟦t⟧ρ).subst f up

abbrev Opening (values : Binding) :=
  Walk (Nat × Args) fun (up, args) =>
    { args' : Args // ∀ i, Opened values up (args.get i) (args'.get i) }

def Term.openWithin (values : Binding) :
    (depth up : Nat) → (t : Term) → Opening values { t' // Opened values up t t' }
  | 0, _, _ => StateT.lift tooDeep
  | depth + 1, up, t => do
    let facts ← t.facts
    if h : facts.loose ≤ up then
      return ⟨t, fun ρ _ valid _ => ((facts.valid ρ valid).subst_eq h).symm⟩
    let inside (up) :
        Opening values { args' : Args // ∀ i, Opened values up (t.arg i) (args'.get i) } :=
      Walk.once (γ := fun (up, args) =>
        { args' : Args // ∀ i, Opened values up (args.get i) (args'.get i) })
        (up, t.args) fun _ =>
          t.args.mapEach (by simp [Opened, Proc.subst]) (openWithin values depth up)
    match op : t.op with
    | .bound up' index =>
      if ours : up' = up then
        let ⟨value, h⟩ ← values.ofIndex index
        return ⟨value, fun ρ f _ fits => by simp [t.eval_of op, Proc.subst, ours, h ρ f fits]⟩
      else return ⟨t, fun ρ _ _ _ => by simp [t.eval_of op, Proc.subst, ours]⟩
    | .call up' member data =>
      if ours : up' = up then
        let ⟨value, h⟩ ← values.ofCall member data
        return ⟨value, fun ρ f _ fits => by simp [t.eval_of op, Proc.subst, ours, h ρ f fits]⟩
      else return ⟨t, fun ρ _ _ _ => by simp [t.eval_of op, Proc.subst, ours]⟩
    | .instance_ .. => refuse "a recursion passes through the argument of an instance"
    | .guard test =>
      let ⟨args, h⟩ ← inside up
      return ⟨t.op.on args, fun ρ f valid agree => by
        by_cases holds :
          test.eval ρ <;> simp [t.eval_of op, op, Proc.subst, holds, h _ ρ f valid agree]⟩
    | .var x => return ⟨t, fun ρ _ valid _ => by simp [t.eval_of op, (valid x).subst_closed]⟩
    | .nil | .theta .. | .psi _ => return ⟨t, fun ρ _ _ _ => by simp [t.eval_of op, Proc.subst]⟩
    | .recursion _ =>
      let ⟨args, h⟩ ← inside (up + 1)
      return ⟨t.op.on args, fun ρ f valid agree => by
        simp [t.eval_of op, op, Proc.subst, h _ ρ f valid agree]⟩
    | .pre _ | .sum | .par _ | .hide _ | .rename _ =>
      let ⟨args, h⟩ ← inside up
      return ⟨t.op.on args, fun ρ f valid agree => by
        simp [t.eval_of op, op, Proc.subst, h _ ρ f valid agree]⟩

/-- The body of an equation, with values for the variables of its specification. -/
def Term.openBody (values : Binding) (body : Term) :
    Opening values { t' // Opened values 0 body t' } :=
  body.openWithin values maxDepth 0

/-- `⟨𝒮_x | 𝒮⟩` -/
def unfold (spec : Args) (index : Nat) :
    M { t // ∀ ρ : Valuation, ρ.Valid → ⟦t⟧ρ = Proc.unfold (fun i => ⟦spec.get i⟧ρ) index } := do
  let ⟨t, h⟩ ← ((spec.get index).openBody (.listed fun i => (Op.recursion i).on spec)).run' {}
  return ⟨t, fun ρ valid => h ρ _ valid (by simp)⟩

end Ccsp.Checker

import Ccsp.Checker.Monad

/-!
# What follows from conditions

Conditions imply another one if nothing meets them and its negation. To show that, the checker tries
to build the least valuation that meets them. It starts with all action variables different and all
set variables empty. If a condition asks that an action lies in a set, it tries each way to make
that so. A branch closes when an action lies in a set that must not have it.
-/

namespace Ccsp.Checker

/-- What has been assumed on one branch. -/
structure Model where
  /-- One representative for the actions that are equal. It is a constant if one of them is. -/
  value : Action → Action := id
  /-- These actions lie in these set variables. -/
  members : List (Action × String) := []

namespace Model

variable (model : Model) {ρ : Valuation}

structure Fits (ρ : Valuation) : Prop where
  value : ∀ α, (model.value α).eval ρ = α.eval ρ
  members : ∀ member ∈ model.members, (member.1.eval ρ).In (ρ.set member.2)

/-- The actions that are known to lie in a set. -/
def inhabitants (S : SetTerm) : List Action :=
  S.actions ++ (model.members.filter (·.2 ∈ S.variables)).map (·.1)

def has (S : SetTerm) (α : Action) : Bool :=
  (model.inhabitants S).any (model.value · = model.value α)

/-- A condition, as questions of membership. -/
def demands : Condition → List (Action × Bool × SetTerm)
  | .member α isMember S => [(α, isMember, S)]
  | .sets S isSubset T => (model.inhabitants S).map (·, isSubset, T)
  | .test _ => []

/-- Two different constants cannot be made equal. -/
def equate (α β : Action) : Option Model :=
  let replace (old new : Action) : Model := { model with value := fun γ =>
    let value := model.value γ
    if value = old then new else value }
  match model.value α, model.value β with
  | .var x, other | other, .var x => replace (.var x) other
  | .const a, .const b => if a = b then model else none

variable {model}

theorem Fits.inhabitants (fits : model.Fits ρ) {S α} (h : α ∈ model.inhabitants S) :
    S.eval ρ (α.eval ρ) := by
  have := fits.members
  simp only [Model.inhabitants, List.mem_append, List.mem_map, List.mem_filter] at h
  grind [SetTerm.eval]

theorem Fits.has (fits : model.Fits ρ) {S α} (h : model.has S α) : S.eval ρ (α.eval ρ) := by
  obtain ⟨β, member, equal⟩ := List.any_eq_true.mp h
  rw [← fits.value, ← of_decide_eq_true equal, fits.value]
  exact fits.inhabitants member

theorem Fits.demands (fits : model.Fits ρ) {Γ} (meets : Meets ρ Γ) {α isMember S}
    (h : (α, isMember, S) ∈ Γ.flatMap model.demands) : S.eval ρ (α.eval ρ) ↔ isMember := by
  obtain ⟨c, member, h⟩ := List.mem_flatMap.mp h
  have holds := meets c member
  cases c <;> simp only [Model.demands, List.mem_singleton, List.mem_map, Prod.mk.injEq] at h
  · grind [Condition.eval]
  · obtain ⟨β, member, rfl, rfl, rfl⟩ := h
    exact holds _ (fits.inhabitants member)
  · contradiction

theorem Fits.equate (fits : model.Fits ρ) {α β : Action} (equal : α.eval ρ = β.eval ρ) :
    ∃ next ∈ model.equate α β, next.Fits ρ := by
  rw [← fits.value α, ← fits.value β] at equal
  have := fits.value
  unfold Model.equate
  split
  · exact ⟨_, rfl, by grind, fits.members⟩
  · exact ⟨_, rfl, by grind, fits.members⟩
  · exact ⟨model, by simp_all, fits⟩

/-- Each way to put an action into a set. -/
def repairs (model : Model) (α : Action) (S : SetTerm) : List Model :=
  S.actions.filterMap (model.equate · α) ++
    S.variables.map fun X => { model with members := (α, X) :: model.members }

theorem Fits.repairs (fits : model.Fits ρ) {α : Action} {S : SetTerm} (h : S.eval ρ (α.eval ρ)) :
    ∃ next ∈ model.repairs α S, next.Fits ρ := by
  rcases h with ⟨β, member, equal⟩ | ⟨X, member, within⟩
  · obtain ⟨next, found, fits⟩ := fits.equate equal
    exact ⟨next, List.mem_append_left _ (List.mem_filterMap.mpr ⟨β, member, found⟩), fits⟩
  · exact ⟨_, List.mem_append_right _ (List.mem_map_of_mem member), fits.value,
      List.forall_mem_cons.mpr ⟨within, fits.members⟩⟩

def refute (Γ : Conditions) :
    (depth : Nat) → (model : Model) → M (Option (Proof (∀ ρ, Meets ρ Γ → ¬model.Fits ρ)))
  | 0, _ => tooDeep
  | depth + 1, model => do
    let demands := Γ.flatMap model.demands
    spend (demands.foldl (fun work (_, _, S) => work + 1 + S.actions.length + model.members.length)
      1)
    if h : ∃ member ∈ model.members, model.value member.1 = .tau ∨
      model.value member.1 = .timeout then
      return some ⟨fun ρ _ fits => by
        obtain ⟨member, listed, h⟩ := h
        have within := fits.members member listed
        rw [← fits.value] at within
        rcases h with h | h <;> simp [h] at within⟩
    if h : ∃ demand ∈ demands, demand.2.1 = false ∧ model.has demand.2.2 demand.1 then
      return some ⟨fun ρ meets fits =>
        have ⟨(_, _, _), listed, excluded, has⟩ := h
        by have := fits.demands meets listed; have := fits.has has; simp_all⟩
    match h : demands.find? fun (α, isMember, S) => isMember && !model.has S α with
    | none => return none
    | some (α, isMember, S) =>
      let some ⟨closed⟩ ← allPass (refute Γ depth) (model.repairs α S) | return none
      return some ⟨fun ρ meets fits => by
        have wanted : isMember := by have := List.find?_some h; simp_all
        obtain ⟨next, listed, fits⟩ :=
          fits.repairs ((fits.demands meets (List.mem_of_find?_eq_some h)).mpr wanted)
        exact closed next listed ρ meets fits⟩

end Model

/-- Whether a test holds by its form, or by one of the conditions and its form. -/
def Test.follows? (Γ : Conditions) (test : Test) :
    M (Option (Proof (∀ ρ, Meets ρ Γ → test.eval ρ))) := do
  spend ((Γ.tests.map (·.size + test.size)).sum + test.size + Γ.length)
  if h : test.follows Γ.tests then return some ⟨fun _ meets => Test.of_follows meets.tests h⟩
  return none

def contradictory? (Γ : Conditions) : M (Option (Proof (∀ ρ, ¬Meets ρ Γ))) := do
  if let some ⟨h⟩ ← onePasses (fun (test : Test) => test.negated.follows? Γ) Γ.tests then
    return some ⟨fun ρ meets => h.elim fun test ⟨member, fails⟩ =>
      Test.eval_negated.mp (fails ρ meets) (meets.tests test member)⟩
  let some ⟨h⟩ ← Model.refute Γ maxDepth {} | return none
  return some ⟨fun ρ meets => h ρ meets ⟨fun _ => rfl, nofun⟩⟩

/-- What the conditions say about `p`, if they say anything. -/
inductive Verdict (Γ : Conditions) (p : Valuation → Prop) : Type where
  | yes (h : ∀ ρ, Meets ρ Γ → p ρ)
  | no (h : ∀ ρ, Meets ρ Γ → ¬p ρ)
  | unknown

def Test.verdict (Γ : Conditions) (test : Test) : M (Verdict Γ test.eval) := do
  if let some ⟨h⟩ ← test.follows? Γ then return .yes h
  let some ⟨h⟩ ← test.negated.follows? Γ | return .unknown
  return .no fun ρ meets => Test.eval_negated.mp (h ρ meets)

def liesIn (Γ : Conditions) (α : Action) (S : SetTerm) :
    M (Verdict Γ fun ρ => S.eval ρ (α.eval ρ)) := do
  if listed : α ∈ S.actions then return .yes fun _ _ => .inl ⟨α, listed, rfl⟩
  else if h : α.avoids .all ∧ S.variables = [] ∧ (S.isVisible ∨ ∀ β ∈ S.actions, β.avoids .all) then
    return .no fun ρ _ => by
      rintro (⟨β, member, equal⟩ | ⟨_, member, _⟩)
      · have : β.isVisible ∨ β.avoids .all := by grind [S.isVisible_eq]
        cases α <;> cases β <;> simp_all [Action.avoids, Action.isVisible, Variables.all]
      · simp [h] at member
  if let some ⟨h⟩ ← contradictory? (.member α false S :: Γ) then
    return .yes fun ρ meets => by simpa [meets] using h ρ
  if let some ⟨h⟩ ← contradictory? (.member α true S :: Γ) then
    return .no fun ρ meets => by simpa [meets] using h ρ
  return .unknown

def areEqual (Γ : Conditions) : (α β : Action) → M (Verdict Γ fun ρ => α.eval ρ = β.eval ρ)
  | .const a, .const b => pure (if h : a = b then .yes fun _ _ => h else .no fun _ _ => h)
  | α, β => do
    match ← liesIn Γ α (.of [β]) with
    | .yes h => return .yes fun ρ meets => by simpa [eq_comm] using h ρ meets
    | .no h => return .no fun ρ meets => by simpa [eq_comm] using h ρ meets
    | .unknown => return .unknown

def entails? (Γ : Conditions) (c : Condition) : M (Option (Proof (∀ ρ, Meets ρ Γ → c.eval ρ))) := do
  if h : c ∈ Γ then return some ⟨fun _ meets => meets c h⟩
  match form : c with
  | .member α isMember S =>
    match wanted : isMember, ← liesIn Γ α S with
    | true, .yes h
      | false, .no h => return some ⟨fun ρ meets => by simpa [form, wanted] using h ρ meets⟩
    | _, _ =>
      let some ⟨h⟩ ← contradictory? Γ | return none
      return some ⟨fun ρ meets => (h ρ meets).elim⟩
  | .test test => return (← test.follows? Γ).map fun ⟨h⟩ => ⟨form ▸ h⟩
  -- A condition between sets fails just if some action shows that. A new variable stands for it.
  | .sets S isSubset T =>
    let isNew : Variables := fun _ x => x == "#"
    let ⟨new⟩ ← ensure (Γ.all (·.avoids isNew) ∧ S.avoids isNew ∧ T.avoids isNew)
      "a variable is named `#`"
    let breach := [.member (.var "#") true S, .member (.var "#") (!isSubset) T]
    let some ⟨h⟩ ← contradictory? (breach ++ Γ) | return none
    return some ⟨fun ρ meets => by
      rw [form]
      intro α within
      let ρ' := { ρ with action := fun x => if isNew .action x then α else ρ.action x }
      have agree : Agree isNew ρ ρ' := by constructor <;> simp +contextual [ρ', Valuation.value]
      have witness : ρ'.action "#" = α := rfl
      have := h ρ'
      simp only [breach, meets_append, meets_cons, meets.congr new.1 agree, Condition.eval,
        Action.eval_var,
        witness, ← SetTerm.eval_congr new.2.1 agree, ← SetTerm.eval_congr new.2.2 agree,
          meets_nil] at this
      grind⟩

def checkEntails (Γ : Conditions) (c : Condition) : M (Proof (∀ ρ, Meets ρ Γ → c.eval ρ)) := do
  let some follows ← entails? Γ c | refuse "a side condition does not follow from the context"
  return follows

end Ccsp.Checker

import Ccsp.Checker.Bisimulation
import Ccsp.Checker.Pairs
import Ccsp.Checker.Splits

/-!
# The rule `covering`

Each pair with unknowns comes with a cover. That splits it until its guards are decided, and then
says which instances of the pairs each case needs. A case is checked against those just as in the
rules `pairs` and `bisimulation`. The closed instances of all the pairs are then a bisimulation.
-/

namespace Ccsp.Checker

open Beyond

variable {objects : Array Object}

/-- The closed instances of the goals. -/
def InstanceOf (goals : Array Goal) (P Q : Proc) : Prop :=
  ∃ goal ∈ goals, ∃ ρ : Valuation, ρ.Valid ∧ goal.setting.Admits ρ ∧ P = ⟦goal.left⟧ρ ∧
    Q = ⟦goal.right⟧ρ

/-- How one side must answer the other, within a relation, and the test of that. -/
structure Demand where
  Met : (Proc → Proc → Prop) → Proc → Proc → Prop
  mono : ∀ {R S P Q}, (∀ {P Q}, R P Q → S P Q) → Met R P Q → Met S P Q
  check : ∀ Γ pairs attacker defender, M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
    Met (Instance Γ pairs) (⟦attacker⟧ρ) (⟦defender⟧ρ)))

def Demand.matches_ : Demand where
  Met := Matches
  mono wider h α P' step := (h α P' step).imp fun _ => .imp_right (·.mono wider)
  check := checkMatches

def Demand.defends (th : Theory) : Demand where
  Met R := Defends th (Near R)
  mono wider h := h.mono (·.mono wider)
  check := checkDefends th

def Demand.defendsAtOnce (th : Theory) : Demand where
  Met R := DefendsAtOnce th (Near R)
  mono wider h α P' step may := (h α P' step may).imp fun _ => .imp_right (·.mono wider)
  check := checkRoot th

def Demand.BothWays (demand : Demand) (goals : Array Goal) : Property :=
  fun _ P Q => demand.Met (InstanceOf goals) P Q ∧ demand.Met (InstanceOf goals) Q P

variable (table : Table objects) (goals : Array Goal)

/-- An instance of one of the goals, whose conditions follow from these. -/
def usePair (Γ : Conditions) (place : Nat) (bindings : List (String × Ref)) :
    M { pair : Term × Term // ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
      InstanceOf goals (⟦pair.1⟧ρ) (⟦pair.2⟧ρ) } := do
  let missing := "a pair is used that is not in the relation"
  let ⟨within⟩ ← ensure (place < goals.size) missing
  let goal := goals[place]
  let ⟨plain⟩ ← ensure (goal.setting.hypotheses = [] ∧ goal.setting.inductions = .none) missing
  let σ ← table.values bindings
  let ⟨discharged⟩ ← σ.discharge Γ goal.setting.conditions
  let ⟨left, isLeft⟩ ← σ.onTerm goal.left
  let ⟨right, isRight⟩ ← σ.onTerm goal.right
  return ⟨(left, right), fun ρ valid meets =>
    ⟨goal, Array.getElem_mem within, _, σ.apply_valid valid,
    ⟨discharged ρ meets, by simp [plain.1], by simp [plain.2, Inductions.Hold]⟩, isLeft ρ,
      isRight ρ⟩⟩

/-- Checks a goal by the cover that the remaining parts begin with. -/
def checkCover (demand : Demand) : (depth : Nat) → (goal : Goal) →
    StateT (List CoverPart) M (Proof (goal.Has (demand.BothWays goals)))
  | 0, _ => StateT.lift tooDeep
  | depth + 1, goal => do
    spend
    let part :: rest ← get | throw (Stop.damaged "a cover is cut off")
    set rest
    match part with
    | .split split =>
      let ⟨cases, give⟩ ← goal.cases table split
      return ⟨give _ (← checkEach (checkCover demand depth) cases).out⟩
    | .uses uses =>
      let Γ := goal.setting.conditions
      if let some ⟨never⟩ ← contradictory? Γ then
        return ⟨fun ρ _ admits => (never ρ admits.conditions).elim⟩
      let ⟨pairs, paired⟩ ←
        mapEach (m := M) (fun (use : Nat × _) => usePair table goals Γ use.1 use.2) uses
      have wider {P Q} : Instance Γ pairs P Q → InstanceOf goals P Q :=
        fun ⟨pair, member, ρ, valid, meets, left, right⟩ =>
          (paired.right pair member).elim fun _ h => left ▸ right ▸ h.2 ρ valid meets
      let ⟨forth⟩ ← demand.check Γ pairs goal.left goal.right
      let ⟨back⟩ ← demand.check Γ pairs goal.right goal.left
      return ⟨fun ρ valid admits => ⟨demand.mono wider (forth ρ valid admits.conditions),
        demand.mono wider (back ρ valid admits.conditions)⟩⟩

/-- Each closed instance of the goals meets the demand. -/
def checkCovers (demand : Demand) (covers : Array (List CoverPart)) :
    M (Proof (∀ {P Q}, InstanceOf goals P Q →
      demand.Met (InstanceOf goals) P Q ∧ demand.Met (InstanceOf goals) Q P)) := do
  let ⟨each⟩ ← checkEach (as := List.finRange goals.size) fun (i : Fin goals.size) =>
    (checkCover table goals demand maxDepth goals[i]).run' (covers.getD i [])
  return ⟨fun ⟨_, member, ρ, valid, admits, left, right⟩ => by
    obtain ⟨i, within, rfl⟩ := Array.mem_iff_getElem.mp member
    exact left ▸ right ▸ each ⟨i, within⟩ (List.mem_finRange _) ρ valid admits⟩

/-- A pair has tests of its own, and not those of the context. -/
def coveringRule (th : Theory) (Γ : Conditions) (left right : Term) (isStrong : Bool)
    (rootCover : List CoverPart) (pairs : List CoveredPair) : M (Proved th Γ) := do
  let shared := Γ.filter (!· matches .test _)
  let goals ← pairs.toArray.mapM fun pair => do
    spend (shared.length + pair.tests.length)
    let tests ← pair.tests.mapM fun place => return Condition.test (← table.test place)
    return Goal.mk { theory := th, conditions := tests ++ shared } (← table.term pair.left)
      (← table.term pair.right)
  let covers := pairs.toArray.map (·.cover)
  let root : Goal := ⟨{ theory := th, conditions := Γ }, left, right⟩
  if isStrong ∨ th = .strong then
    let ⟨each⟩ ← checkCovers table (goals.push root) .matches_ (covers.push rootCover)
    return ⟨left, right, fun ρ valid meets =>
      rooted_of_matches each ⟨root, by simp, ρ, valid, ⟨meets, nofun, trivial⟩, rfl, rfl⟩⟩
  let ⟨atOnce⟩ ← (checkCover table goals (.defendsAtOnce th) maxDepth root).run' rootCover
  let ⟨each⟩ ← checkCovers table goals (.defends th) covers
  return ⟨left, right, fun ρ valid meets =>
    have ⟨forth, back⟩ := atOnce ρ valid ⟨meets, nofun, trivial⟩
    rooted_of_defends (·.elim (each · |>.1) (each · |>.2)) forth back⟩

end Ccsp.Checker

import Ccsp.Checker.Instances

/-!
# The rule `bisimulation`

Each move of either side of each pair needs an answer in each case, for which the other side may
wait. The closed instances of the pairs are then a bisimulation by `Beyond/Waiting.lean`.
-/

namespace Ccsp.Checker

open Std Beyond

/-- What a case says of a statement. -/
inductive Case.Answer (case : Case) (p : Valuation → Prop) where
  | yes (h : case.Gives p)
  | no (h : case.Gives (¬p ·))

/-- Whether a term is stable. If that is open, it throws the question. -/
def Case.isStable (case : Case) (t : Term) : M (case.Answer fun ρ => Stable (⟦t⟧ρ)) := do
  let idling : Idling := ⟨t, .of []⟩
  have same ρ : idling.Holds ρ ↔ Stable (⟦t⟧ρ) := by
    refine ⟨Idles.stable, fun stable α _ step => ⟨fun h => stable _ (h ▸ step), ?_⟩⟩
    cases α <;> simp [idling, SetTerm.visibles]
  if h : idling ∈ case.idle then return .yes fun ρ _ holds => (same ρ).mp (holds.idle _ h)
  let some ⟨busy⟩ ← case.isBusy maxDepth idling | throw (.undetermined (.idles idling))
  return .no fun ρ valid holds => mt (same ρ).mpr (busy ρ valid holds)

def Case.mayTake (case : Case) (th : Theory) (t : Term) (α : Action) :
    M (case.Answer fun ρ => MayTake th (⟦t⟧ρ) (α.eval ρ)) := do
  if environments : th.hasEnvironments then
    match ← areEqual case.conditions α .timeout with
    | .unknown => throw (.undetermined (.member α (.of [.timeout])))
    | .no other => return .yes fun ρ _ holds => (absurd · (other ρ holds.conditions))
    | .yes isTimeout =>
      match ← case.isStable t with
      | .yes stable => return .yes fun ρ valid holds _ _ => stable ρ valid holds
      | .no busy =>
        return .no fun ρ valid holds may =>
          busy ρ valid holds (may (isTimeout ρ holds.conditions) environments)
  else return .yes fun _ _ _ _ => (absurd · environments)

/-- Whether the theory elides a label. -/
def Case.elides (case : Case) (th : Theory) (α : Action) :
    M (Option (Proof (case.Gives fun ρ => th.elides (α.eval ρ)))) := do
  let found ← onePasses (as := [Act.tau, .timeout].filter th.elides)
    (case.settlesEqual α <| .const ·)
  return found.map fun ⟨h⟩ => ⟨fun ρ valid holds =>
    have ⟨_, member, equal⟩ := h
    (congrArg th.elides (equal ρ valid holds)).trans (List.mem_filter.mp member).2⟩

variable (th : Theory) (Γ : Conditions) (pairs : List (Term × Term))

section Waiting

variable (case : Case) (attacker : Term) (α : Action) (goal : Valuation → Proc → Prop)

/-- `t` can wait its way to the goal, while the attacker does `α`. -/
def CanAwait (t : Term) (ρ : Valuation) : Prop :=
  Awaits th (Near (Instance Γ pairs)) (⟦attacker⟧ρ) (α.eval ρ) (goal ρ) (⟦t⟧ρ)

/-- A term to which `start` can wait its way. -/
abbrev Reached (start : Term) := { t : Term // case.Gives fun ρ =>
  CanAwait th Γ pairs attacker α goal t ρ → CanAwait th Γ pairs attacker α goal start ρ }

/-- The terms to which `t` may go on waiting, by one move in which no variable takes part. -/
def waitOnce (t : Term) : M (List (Reached th Γ pairs case attacker α goal t)) := do
  let all ← t.moves (.given []) case.conditions
  all.moves.attach.filterMapM fun ⟨move, member⟩ => do
    let some ⟨elides⟩ ← case.elides th move.action | return none
    let some ⟨alike⟩ ← onePasses (as := [(move.action, .tau), (α, .timeout)])
      (fun (pair : Action × Action) => case.settlesEqual pair.1 pair.2) | return none
    let some ⟨related⟩ ← areNear Γ pairs case attacker move.target | return none
    let some ⟨possible⟩ ← case.provides maxDepth move.needs | return none
    let .yes may ← case.mayTake th t move.action | return none
    return some ⟨move.target, fun ρ valid holds => .wait (elides ρ valid holds)
      (by obtain ⟨_, listed, equal⟩ := alike; have := equal ρ valid holds; grind)
      (may ρ valid holds)
      (all.sound valid holds.conditions ⟨move, member, possible ρ valid holds, rfl, rfl⟩)
      (related ρ valid holds)⟩

/-- Searches, breadth first, for a term that passes the test and to which `start` can wait its
way. -/
def awaitFrom (test : ∀ t : Term, M (Option (Proof (case.Gives fun ρ => goal ρ (⟦t⟧ρ))))) {start} :
    (depth : Nat) → (todo : List (Reached th Γ pairs case attacker α goal start)) → HashSet Term →
      M (Option (Proof (case.Gives (CanAwait th Γ pairs attacker α goal start))))
  | 0, _, _ => tooDeep
  | _, [], _ => pure none
  | depth + 1, ⟨t, leadsBack⟩ :: todo, seen => do
    spend (1 + todo.length)
    if t ∈ seen then return ← awaitFrom test depth todo seen
    if let some ⟨h⟩ ← test t then
      return some ⟨fun ρ valid holds => leadsBack ρ valid holds (.now (h ρ valid holds))⟩
    let onward := (← waitOnce th Γ pairs case attacker α goal t).map fun ⟨next, h⟩ =>
      ⟨next, fun ρ valid holds => leadsBack ρ valid holds ∘ h ρ valid holds⟩
    awaitFrom test depth (todo ++ onward) (seen.insert t)

def await (start : Term)
    (test : ∀ t : Term, M (Option (Proof (case.Gives fun ρ => goal ρ (⟦t⟧ρ))))) :
    M (Option (Proof (case.Gives (CanAwait th Γ pairs attacker α goal start)))) :=
  awaitFrom th Γ pairs case attacker α goal test maxDepth [⟨start, fun _ _ _ => id⟩] {}

end Waiting

/-- Whether `t` answers the challenge by one move, or by staying where it is. -/
def replies (case : Case) (challenge : Move) (t : Term) : M (Option (Proof (case.Gives fun ρ =>
    Replies th (Near (Instance Γ pairs)) (challenge.action.eval ρ) (⟦challenge.target⟧ρ)
      (⟦t⟧ρ)))) := do
  let .yes may ← case.mayTake th t challenge.action | return none
  if let some ⟨h⟩ ← hasStep _ case t challenge (areNear Γ pairs case) then
    return some ⟨fun ρ valid holds =>
      ⟨may ρ valid holds, (h ρ valid holds).imp fun _ => .imp_left .inl⟩⟩
  let some ⟨related⟩ ← areNear Γ pairs case challenge.target t | return none
  let some ⟨elides⟩ ← case.elides th challenge.action | return none
  return some ⟨fun ρ valid holds =>
    ⟨may ρ valid holds, _, .inr ⟨elides ρ valid holds, rfl⟩, related ρ valid holds⟩⟩

/-- Runs a test, unless the case makes it needless. -/
def Case.Answer.implies {case : Case} {p q} (answer : case.Answer p)
    (test : Unit → M (Option (Proof (case.Gives q)))) :
    M (Option (Proof (case.Gives fun ρ => p ρ → q ρ))) :=
  match answer with
  | .no h => pure (some ⟨fun ρ valid holds => (absurd · (h ρ valid holds))⟩)
  | .yes _ => return (← test ()).map fun ⟨h⟩ => ⟨fun ρ valid holds _ => h ρ valid holds⟩

def checkDefends (attacker defender : Term) : M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
    Defends th (Near (Instance Γ pairs)) (⟦attacker⟧ρ) (⟦defender⟧ρ))) := do
  let R := Near (Instance Γ pairs)
  let ⟨steps⟩ ←
    checkMoves Γ (fun P Q α P' => MayTake th P α → Awaits th R P α (Replies th R α P') Q)
    attacker defender fun move case => do
      (← case.mayTake th attacker move.action).implies fun _ =>
        await th Γ pairs case attacker move.action
          (fun ρ => Replies th R (move.action.eval ρ) (⟦move.target⟧ρ)) defender
          (replies th Γ pairs case move)
  let rests (case : Case) := do
    case.orImpossible <| ← (← case.isStable attacker).implies fun _ =>
      await th Γ pairs case attacker .tau (fun _ => Stable) defender fun t => do
        let .yes stable ← case.isStable t | return none
        return some ⟨stable⟩
  let ⟨rest⟩ ← inEachCase [attacker, defender] (fun _ _ same => by simp_all) rests
    maxDepth { conditions := Γ }
  return ⟨fun ρ valid meets => ⟨steps ρ valid meets, rest ρ valid ⟨meets, nofun, nofun⟩⟩⟩

def checkRoot (attacker defender : Term) : M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
    DefendsAtOnce th (Near (Instance Γ pairs)) (⟦attacker⟧ρ) (⟦defender⟧ρ))) :=
  checkMoves Γ (fun P Q α P' => MayTake th P α → ∃ Q', Step Q α Q' ∧ Near (Instance Γ pairs) P' Q')
    attacker defender fun move case => do
      (← case.mayTake th attacker move.action).implies fun _ =>
        hasStep _ case defender move (areNear Γ pairs case)

/-- The first pair is equal. -/
def bisimulationRule : M (Proved th Γ) := do
  let R := Near (Instance Γ pairs)
  let some (left, right) := pairs.head? | refuse "it has no pairs"
  let ⟨forth⟩ ← checkRoot th Γ pairs left right
  let ⟨back⟩ ← checkRoot th Γ pairs right left
  let ⟨each⟩ ← checkEach (as := pairs) (p := fun pair => ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
      Defends th R (⟦pair.1⟧ρ) (⟦pair.2⟧ρ) ∧ Defends th R (⟦pair.2⟧ρ) (⟦pair.1⟧ρ))
    fun pair => do
      let ⟨forth⟩ ← checkDefends th Γ pairs pair.1 pair.2
      let ⟨back⟩ ← checkDefends th Γ pairs pair.2 pair.1
      return ⟨fun ρ valid meets => ⟨forth ρ valid meets, back ρ valid meets⟩⟩
  return ⟨left, right, fun ρ valid meets => by
    refine rooted_of_defends ?_ (forth ρ valid meets) (back ρ valid meets)
    rintro _ _ (⟨pair, member, ρ, valid, meets, rfl, rfl⟩
      | ⟨pair, member, ρ, valid, meets, rfl, rfl⟩)
    · exact (each pair member ρ valid meets).1
    · exact (each pair member ρ valid meets).2⟩

end Ccsp.Checker

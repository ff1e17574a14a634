import Ccsp.Checker.Axioms
import Ccsp.Checker.Views

/-!
# The rule `colouring`

The premises spell out a finite transition system, whose states are strongly bisimilar to their
terms. The three tests of `Beyond/Colouring.lean` are then run on that system.
-/

namespace Ccsp.Checker

open Std Beyond

section Tests

variable {n : Nat} (G : Coloured (Fin n))

/-- A test of time-outs. If it passes under some knowledge, `goal` holds in each environment that
agrees with that. -/
abbrev TimeoutTest (goal : ActionSet → Prop) :=
  ∀ known : Knowledge, Viewing G known →
    M (Except (Lack Nat) (Proof (∀ X, known.AgreesWith X → goal X)))

/-- Runs a test with the views of what the roots reach. Where it fails, one more action is decided
both ways. -/
def splitEnvironments {goal} (roots : List (Fin n)) (test : TimeoutTest G goal) :
    (depth : Nat) → (known : Knowledge) → M (Proof (∀ X, known.AgreesWith X → goal X))
  | 0, _ => tooDeep
  | depth + 1, known => do
    let views := Views.of G known roots
    spend (1 + views.ofState.size + (maxDepth - depth))
    match ← test known (← views.check G known) with
    | .ok passed => return passed
    | .error lack =>
      let some a := views.openAction known lack
        | refuse "this is no bisimulation: a time-out has no answer"
      let deciding (isAllowed : Bool) : Knowledge :=
        fun b => if b = a then some isAllowed else known b
      let ⟨blocked⟩ ← splitEnvironments roots test depth (deciding false)
      let ⟨allowed⟩ ← splitEnvironments roots test depth (deciding true)
      return ⟨fun X agrees => by
        by_cases h : X a
        · exact allowed X fun b => by have := agrees b; grind
        · exact blocked X fun b => by have := agrees b; grind⟩

/-- Runs a test for all the environments in which `first` may time out. Most pass with the views in
`anywhere`, which need no knowledge, and so are built only once. -/
def inEachEnvironment {goal} (anywhere : Viewing G fun _ => none) (first : Fin n)
    (members : List (Fin n))
    (test : TimeoutTest G goal) : M (Proof (∀ X, Ready G.theory (G.process first) X → goal X)) := do
  if let .ok ⟨h⟩ ← test _ anywhere then return ⟨fun X _ => h X Coloured.agreesWith_nothing⟩
  let ⟨environments, _⟩ ← ensure (G.theory.hasEnvironments ∧ G.theory.elides .tau)
    "this is no bisimulation: a time-out has no answer"
  let initials := HashSet.ofList ((G.edges first).map (·.1))
  let afterTimeouts (s : Fin n) := ((G.edges s).filter (·.1 = .timeout)).map (·.2)
  -- Test 2 also meets other stable states, but those have the members' view, and so are members.
  let roots := members ++ members.flatMap afterTimeouts
  let ⟨h⟩ ← splitEnvironments G roots test maxDepth fun a =>
    if .visible a ∈ initials then some false else none
  return ⟨fun X ready => h X fun a isAllowed blocked => by
    obtain ⟨⟨_, edge⟩, rfl⟩ : (∃ s, (.visible a, s) ∈ G.edges first) ∧ false = isAllowed := by
      simpa [initials] using blocked
    simpa using ready environments _ _ (Coloured.step_of_edge edge)⟩

/-- Test 2, for the states of one colour that may time out. -/
def checkExits (colours : G.IsViewing (fun _ => none) G.colour) (anywhere : Viewing G fun _ => none)
    (members : List (Fin n)) :
    M (Proof (∀ X, ∀ p ∈ members, ∀ q ∈ members, G.Exits X p q)) := do
  match listed : members.head? with
  | none => return ⟨by simp_all⟩
  | some first =>
    let ⟨alike⟩ ← ensure (∀ s ∈ first :: members, G.colour s = G.colour first ∧ G.mayTimeOut s)
      "a state is in the wrong group"
    let test : TimeoutTest G (fun X => ∀ p ∈ members, ∀ q ∈ members, G.Exits X p q) :=
        fun _ ⟨view, viewing⟩ => do
      let ⟨same⟩ ← ensure (∀ s ∈ members, view s = view first)
        "two stable states of one colour have different views"
      return (← sameOffers (G.exitsTest view) members).map fun ⟨passes⟩ =>
          ⟨fun X agrees p inP q inQ =>
        viewing.exits agrees ((same p inP).trans (same q inQ).symm) (alike q (.tail _ inQ)).2
          (passes p inP q inQ)⟩
    let ⟨h⟩ ← inEachEnvironment G anywhere first members test
    return ⟨fun X p inP q inQ ready =>
      h X (colours.ready Coloured.agreesWith_nothing (alike p (.tail _ inP)).1 ready
        (alike first (.head _)).2) p inP q inQ ready⟩

/-- Whether each first step of `p` with one of these labels has one of `q` with the same number
after it. -/
def matchFirst (labels : Act → Bool) (number : Fin n → Nat) (p q : Fin n) : Except (Lack Nat) (Proof
    (∀ α p', labels α → (α, p') ∈ G.edges p → ∃ q', (α, q') ∈ G.edges q ∧ number p' = number q')) :=
  let offers (s : Fin n) := ((G.edges s).filter (labels ·.1)).map fun (α, s') => (α, number s')
  let theirs := HashSet.ofList (offers q)
  if h : ∀ offer ∈ offers p, offer ∈ theirs then
    .ok ⟨fun α p' label edge => by
      have := h (α, number p') (List.mem_map.mpr ⟨_, List.mem_filter.mpr ⟨edge, label⟩, rfl⟩)
      simp only [theirs, offers, HashSet.mem_ofList, List.contains_iff_mem, List.mem_map] at this
      grind⟩
  else .error ⟨((offers p).filter (· ∉ theirs)).map (·.2), (offers q).map (·.2)⟩

/-- Test 3, for one direction. -/
def checkFirstSteps (passes : G.Passes) (anywhere : Viewing G fun _ => none) (p q : Fin n) :
    M (Proof (FirstSteps G.theory (Bisim G.theory) (G.process p) (G.process q))) := do
  let .ok ⟨actions⟩ := matchFirst G (· ≠ .timeout) G.colour p q
    | refuse "this is no bisimulation: a first step has no answer"
  have actions : G.MatchesFirst none (· ≠ .timeout) p q := fun α p' label edge =>
    (actions α p' (by simpa) edge).imp fun _ => .imp_right .colour
  if h : ¬G.mayTimeOut p then
    return ⟨passes.firstSteps actions fun _ ready => (h (Coloured.mayTimeOut_of_ready ready)).elim⟩
  let test : TimeoutTest G (fun X => G.MatchesFirst (some X) (· = .timeout) p q) :=
      fun _ ⟨view, viewing⟩ =>
    return (matchFirst G (· = .timeout) view p q).map fun ⟨h⟩ => ⟨fun X agrees α p' label edge =>
      (h α p' (by simpa) edge).imp fun _ => .imp_right (.view viewing agrees)⟩
  let ⟨timeouts⟩ ← inEachEnvironment G anywhere p [p, q] test
  return ⟨passes.firstSteps actions timeouts⟩

def checkTests (left right : Fin n) :
    M (Proof (Rooted G.theory (G.process left) (G.process right))) := do
  let states := List.finRange n
  let ⟨colours⟩ ← checkViewing G (fun _ => none) G.colour states (by simp [states])
  let hasTimeouts := states.any fun s => (G.edges s).any (·.1 = .timeout)
  let anywhere : Viewing G (fun _ => none) ←
    if G.theory.hasEnvironments ∧ G.theory.elides .tau ∧ hasTimeouts then
      (Views.of G (fun _ => none) states).check G _
    else pure ⟨G.colour, colours⟩
  let ⟨groups, grouped⟩ := groupBy G.colour (states.filter G.mayTimeOut)
  let ⟨exits⟩ ← checkEach (checkExits G colours anywhere) groups
  have passes : G.Passes := ⟨colours, fun X p q same may ready =>
    have ⟨group, member, inP, inQ⟩ :=
      grouped p (by simpa [states] using Coloured.mayTimeOut_of_ready ready) q
        (by simpa [states] using may) same
    exits group member X p inP q inQ ready⟩
  let ⟨forth⟩ ← checkFirstSteps G passes anywhere left right
  let ⟨back⟩ ← checkFirstSteps G passes anywhere right left
  return ⟨forth, back⟩

end Tests

/-! ## The transition system of the premises -/

section System

variable (premises : Array (Proved .strong []))

/-- The state whose term is equal to `t` by `aci`. -/
def findState (numbers : HashMap Term (Fin premises.size)) (t : Term) :
    M { s : Fin premises.size // Same t premises[s].left } := do
  let some s := numbers[(← t.normal).val]?
    | refuse "a term is not one of the states of the colouring"
  let ⟨same⟩ ← checkSame t premises[s].left "a term is not one of the states of the colouring"
  return ⟨s, same⟩

/-- The edges are the steps of the right side of the state's premise. -/
def AreEdges (s : Fin premises.size) (edges : List (Act × Fin premises.size)) : Prop :=
  ∀ ρ : Valuation, ρ.Valid →
    (∀ α Z, Step (⟦premises[s].right⟧ρ) α Z → ∃ s', (α, s') ∈ edges ∧
      Strong Z (⟦premises[s'].left⟧ρ)) ∧
    ∀ α s', (α, s') ∈ edges → ∃ Z, Step (⟦premises[s].right⟧ρ) α Z ∧ Strong Z (⟦premises[s'].left⟧ρ)

def edgesOf (numbers : HashMap Term (Fin premises.size)) (s : Fin premises.size) :
    M { edges // AreEdges premises s edges } := do
  let ⟨summands, isSum⟩ ← premises[s].right.summands
  let IsEdge (summand : Term) (edge : Act × Fin premises.size) :=
    summand.op = Op.pre (.const edge.1) ∧ Same (summand.arg 0) premises[edge.2].left
  let ⟨edges, paired⟩ ← mapEach (R := IsEdge) (as := summands) fun summand => do
    match op : summand.op with
    | .pre (.const α) =>
      let ⟨next, same⟩ ← findState premises numbers (summand.arg 0)
      return ⟨(α, next), op, same⟩
    | _ => refuse "a premise of the colouring is not a sum of prefixes"
  return ⟨edges, fun ρ valid => by
    refine ⟨fun α Z step => ?_, fun α s' edge => ?_⟩
    · obtain ⟨summand, member, step⟩ := (isSum ρ _ additive_step).mp step
      obtain ⟨⟨_, s'⟩, edge, op, same⟩ := paired.left summand member
      obtain ⟨rfl, rfl⟩ := step_pre.mp (summand.eval_of op ρ ▸ step)
      exact ⟨s', edge, same ρ valid⟩
    · obtain ⟨summand, member, op, same⟩ := paired.right _ edge
      exact ⟨_, (isSum ρ _ additive_step).mpr ⟨summand, member, by simp [summand.eval_of op]⟩,
        same ρ valid⟩⟩

/-- Each state is strongly bisimilar to its term. -/
theorem strong_of_edges (G : Coloured (Fin premises.size))
    (edges : ∀ s, AreEdges premises s (G.edges s))
    {ρ : Valuation} (valid : ρ.Valid) {th P} {s : Fin premises.size}
      (h : Strong P (⟦premises[s].left⟧ρ)) :
    Rooted th P (G.process s) := by
  let R (P Q : Proc) := ∃ s : Fin premises.size, Strong P (⟦premises[s].left⟧ρ) ∧ Q = G.process s
  refine IsStrongBisimulation.rooted (B := fun P Q => R P Q ∨ R Q P) ⟨Or.symm, ?_⟩
    (.inl ⟨s, h, rfl⟩)
  rintro P Q α Z (⟨s, h, rfl⟩ | ⟨s, h, rfl⟩) step
  all_goals have h := h.trans (premises[s].holds ρ valid nofun)
  · obtain ⟨_, step, next⟩ := Strong.step h step
    obtain ⟨s', edge, next'⟩ := (edges s ρ valid).1 _ _ step
    exact ⟨_, Coloured.step_of_edge edge, .inl ⟨s', next.trans next', rfl⟩⟩
  · obtain ⟨s', edge, rfl⟩ := Coloured.step_process.mp step
    obtain ⟨_, step, next⟩ := (edges s ρ valid).2 _ _ edge
    obtain ⟨Q', step, next'⟩ := Strong.step h.symm step
    exact ⟨Q', step, .inr ⟨s', next'.symm.trans next, rfl⟩⟩

def colouringRule (th : Theory) (Γ : Conditions) (left right : Term) (colours : Array Nat) :
    M (Proved th Γ) := do
  let ⟨sizes⟩ ← ensure (colours.size = premises.size) "it does not have one premise for each colour"
  let states := List.finRange premises.size
  let mut numbers : HashMap Term (Fin premises.size) := {}
  for s in states do
    numbers := numbers.insert (← premises[s].left.normal) s
  let ⟨edges, paired⟩ ← mapEach (edgesOf premises numbers) states
  let table := edges.toArray
  let G : Coloured (Fin premises.size) := ⟨th, fun s => table[s.val]?.getD [], fun s => colours[s]⟩
  have areEdges s : AreEdges premises s (G.edges s) := by
    simpa [G, table] using paired.getElem (i := s) (a := s) (by simp [states]) []
  let ⟨leftState, sameLeft⟩ ← findState premises numbers left
  let ⟨rightState, sameRight⟩ ← findState premises numbers right
  let ⟨h⟩ ← checkTests G leftState rightState
  return ⟨left, right, fun ρ valid _ =>
    ((strong_of_edges premises G areEdges valid (sameLeft ρ valid)).trans h).trans
      (strong_of_edges premises G areEdges valid (sameRight ρ valid)).symm⟩

end System

end Ccsp.Checker

import Ccsp.Checker.Offers

/-!
# Views

The views are built as the kernel builds them, from the bottom of the graph of `τ`-steps up. Nothing
is proved about that. `Views.check` then tests them, just as the colours are tested.
-/

namespace Ccsp.Checker

open Std Beyond

variable {σ : Type} [DecidableEq σ] [Hashable σ]

/-- What a state shows of itself after a time-out. -/
structure View where
  /-- Each visible action with a colour, and `τ` with a view. Sorted. -/
  moves : List (Act × Nat)
  isStable : Bool
  /-- The colour of a state that may idle. -/
  colour : Option Nat
  deriving DecidableEq, Hashable, Inhabited

structure Views (σ : Type) [DecidableEq σ] [Hashable σ] where
  ofState : HashMap σ Nat := {}
  views : Array View := #[]

namespace Views

/-- The view after one of the `τ`-moves, if that has all the other moves. A view has only earlier
ones among its moves, so only the latest can. -/
def afterInertMove (views : Array View) (moves : List (Act × Nat)) : Option Nat := do
  let latest ← ((moves.filter (·.1 = .tau)).map (·.2)).max?
  let itsMoves := HashSet.ofList views[latest]!.moves
  guard (moves.all fun move => move = (.tau, latest) || move ∈ itsMoves)
  return latest

/-- The views of all that the roots reach by `τ`-steps. -/
def of (G : Coloured σ) (known : Knowledge) (roots : List σ) : Views σ := Id.run do
  let silent (s : σ) := ((G.edges s).filter (·.1 = .tau)).map (·.2)
  let mut ofState : HashMap σ Nat := {}
  let mut views : Array View := #[]
  let mut numbers : HashMap View Nat := {}
  for component in searchTrees (Region.of roots silent).bottomFirst silent do
    let some first := component[0]? | continue
    let moves := (component.toList.flatMap G.edges).filterMap fun
      | (.tau, next) => ofState[next]?.map (.tau, ·)
      | (.visible a, next) => if known a = some false then none
        else some (.visible a, G.colour next)
      | (.timeout, _) => none
    let moves := sorted (fun a b => ((compare a.1 b.1).then (compare a.2 b.2)).isLE) moves
    let view := ⟨moves, G.isStable first, if G.mayIdle known first then G.colour first else none⟩
    let number := (afterInertMove views moves <|> numbers[view]?).getD views.size
    if number = views.size then
      numbers := numbers.insert view number
      views := views.push view
    for state in component do
      ofState := ofState.insert state number
  return { ofState, views }

/-- The visible moves of all that some views reach by `τ`, each with the view that has it. -/
def below (views : Views σ) (starts : List Nat) : List (Nat × Name × Nat) :=
  let movesOf (view : Nat) := views.views[view]!.moves
  let silent (view : Nat) := ((movesOf view).filter (·.1 = .tau)).map (·.2)
  (searchTrees starts silent).flatten.toList.flatMap fun view => (movesOf view).filterMap fun
    | (.visible a, colour) => some (view, a, colour)
    | _ => none

/-- An action that is not decided, and on which it may depend whether a view is reached. The choice
matters only for the time taken: best is one that just one side has. -/
def openAction (views : Views σ) (known : Knowledge) (lack : Lack Nat) : Option Name :=
  let undecided (side : List Nat) := (views.below side).filter fun (_, a, _) => (known a).isNone
  let ranked (ours theirs : List (Nat × Name × Nat)) :=
    let theirViews := HashSet.ofList (theirs.map (·.1))
    let theirMoves := HashSet.ofList (theirs.map (·.2))
    ours.map fun (view, move) =>
      (2 * (theirViews.contains view).toNat + (theirMoves.contains move).toNat, view, move.1)
  let left := undecided (lack.missing.take 1)
  let right := undecided lack.reached
  let candidates := (ranked left right ++ ranked right left).mergeSort fun a b => a.1 < b.1 ||
    a.1 = b.1 && a.2.1 ≤ b.2.1
  candidates.head?.map (·.2.2)

end Views

/-- Tests that states with the same number pass Test 1. Outside `states`, no two have the same
number. -/
def checkViewing (G : Coloured σ) (known : Knowledge) (view : σ → Nat) (states : List σ)
    (alone : ∀ p q, view p = view q → p = q ∨ p ∈ states ∧ q ∈ states) :
        M (Proof (G.IsViewing known view)) := do
  let ⟨groups, grouped⟩ := groupBy view states
  let ⟨each⟩ ← checkEach (as := groups) fun members => do
    let .ok passes ← sameOffers (G.offersTest known view) members
      | refuse "this is no bisimulation: two states of one colour do not reach the same offers"
    return passes
  return ⟨fun p q same => by
    obtain rfl | ⟨listed, listed'⟩ := alone p q same
    · exact fun _ h => ⟨p, .refl, h⟩
    · obtain ⟨group, member, inP, inQ⟩ := grouped p listed q listed' same
      exact each group member p inP q inQ⟩

/-- A numbering of the states that has passed Test 1. -/
structure Viewing (G : Coloured σ) (known : Knowledge) where
  view : σ → Nat
  passes : G.IsViewing known view

/-- A state outside the region of the views gets a number of its own, above all of those. -/
def Views.check {n} (views : Views (Fin n)) (G : Coloured (Fin n)) (known : Knowledge) :
    M (Viewing G known) := do
  let count := views.views.size
  let view (s : Fin n) := match views.ofState[s]? with
    | some number => min number count
    | none => count + 1 + s
  let ⟨passes⟩ ← checkViewing G known view views.ofState.keys fun p q same => by
    simp only [HashMap.mem_keys, HashMap.mem_iff_isSome_getElem?, Fin.ext_iff]
    grind
  return ⟨view, passes⟩

end Ccsp.Checker

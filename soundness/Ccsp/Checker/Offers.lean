import Ccsp.Beyond.Colouring
import Ccsp.Checker.Monad

/-!
# Whether some states all reach the same offers

A state reaches every offer if one of its inert steps leads to a state that does. Otherwise the
checker searches from it. The states are taken in an order in which only one search is needed for
each strongly connected component that no inert step leaves. So the test takes linear time, but no
proof relies on that order.
-/

namespace Ccsp.Checker

open Std Beyond

variable {σ ο : Type} [DecidableEq σ] [Hashable σ] [DecidableEq ο] [Hashable ο]

/-- The trees of a depth-first search from each root in turn, each with its nodes in postorder. -/
def searchTrees (roots : List σ) (next : σ → List σ) : Array (Array σ) := Id.run do
  let mut seen : HashSet σ := {}
  let mut trees := #[]
  for root in roots do
    if root ∈ seen then continue
    seen := seen.insert root
    let mut tree := #[]
    let mut path := [(root, next root)]
    while true do
      match path with
      | [] => break
      | (node, []) :: above => tree := tree.push node; path := above
      | (node, child :: later) :: above =>
        path := (node, later) :: above
        if child ∉ seen then
          seen := seen.insert child
          path := (child, next child) :: path
    trees := trees.push tree
  return trees

/-- The part of a graph that some roots reach. -/
structure Region (σ : Type) where
  /-- The first node of each strongly connected component comes after those of all that it
  reaches. -/
  bottomFirst : List σ
  previous : σ → List σ

/-- This is the first half of Kosaraju's algorithm. -/
def Region.of (roots : List σ) (next : σ → List σ) : Region σ := Id.run do
  let nodes := (searchTrees roots next).flatten
  let mut before : HashMap σ (List σ) := {}
  for node in nodes do
    for child in next node do
      before := before.insert child (node :: before.getD child [])
  let previous node := before.getD node []
  return ⟨(searchTrees nodes.toList previous).flatten.toListRev, previous⟩

/-- An offer that a state does not reach, and those that it does. -/
structure Lack (ο : Type) where
  missing : List ο
  reached : List ο

/-- The offers that `start` reaches. `todo` holds states that it is known to reach. -/
def search (test : Beyond.Test σ ο) (start : σ) :
    (work : Nat) → (todo : List { s // Reach test.inert start s }) →
    (seen : HashSet σ) →
      (found : { offers : HashSet ο // ∀ offer ∈ offers, ∃ s, Reach test.inert start s ∧
      offer ∈ test.offers s }) →
    M { offers : HashSet ο // ∀ offer ∈ offers, ∃ s, Reach test.inert start s ∧
      offer ∈ test.offers s }
  | 0, _, _, found | _, [], _, found => pure found
  | work + 1, ⟨s, reach⟩ :: todo, seen, ⟨found, reached⟩ => do
    spend
    if s ∈ seen then search test start work todo seen ⟨found, reached⟩ else
    let onward := (test.inert s).attach.map fun next => ⟨next.1, reach.trans (.step next.2 .refl)⟩
    search test start work (onward ++ todo) (seen.insert s) ⟨found.insertMany (test.offers s),
        fun offer member => by
      simp only [HashSet.mem_insertMany_list, List.contains_iff_mem] at member
      exact member.elim (reached offer) (⟨s, reach, ·⟩)⟩

/-- The states that are known to reach all the wanted offers. -/
abbrev Complete (test : Beyond.Test σ ο) (wanted : List ο) :=
  { states : HashSet σ // ∀ s ∈ states, ∀ offer ∈ wanted, ∃ s', Reach test.inert s s' ∧
    offer ∈ test.offers s' }

def complete (test : Beyond.Test σ ο) (wanted : List ο) :
    (order : List σ) → Complete test wanted → M (Except (Lack ο) (Complete test wanted))
  | [], done => pure (.ok done)
  | s :: order, ⟨done, reaches⟩ => do
    spend
    if h : ∃ next ∈ test.inert s, next ∈ done then
      complete test wanted order ⟨done.insert s, fun other member offer isWanted => by
        obtain rfl | member : s = other ∨ other ∈ done := by simpa using member
        · obtain ⟨next, step, member⟩ := h
          exact (reaches next member offer isWanted).imp fun _ => .imp_left (.step step)
        · exact reaches other member offer isWanted⟩
    else
      let ⟨found, reached⟩ ← search test s (← getThe State).workLeft [⟨s, .refl⟩] {} ⟨{}, by simp⟩
      if h : ∀ offer ∈ wanted, offer ∈ found then
        complete test wanted order ⟨done.insert s, by grind⟩
      else return .error ⟨wanted.filter (· ∉ found), found.toList⟩

def sameOffers (test : Beyond.Test σ ο) (members : List σ) :
    M (Except (Lack ο) (Proof (∀ p ∈ members, ∀ q ∈ members, test.Passes p q))) := do
  if h : members.tail = [] then
    return .ok ⟨fun p _ q _ offer h =>
      ⟨p, by rw [show q = p by cases members <;> simp_all]; exact .refl, h⟩⟩
  let wanted := (HashSet.ofList (members.flatMap test.offers)).toList
  let region := Region.of members test.inert
  let order := (searchTrees region.bottomFirst region.previous).toList.flatMap Array.toListRev
  match ← complete test wanted order ⟨{}, by simp⟩ with
  | .error lack => return .error lack
  | .ok ⟨done, reaches⟩ =>
    let ⟨all⟩ ← ensure (∀ s ∈ members, s ∈ done) "a state was left out of a test"
    return .ok ⟨fun p member q member' offer h =>
      reaches q (all q member') offer (by simpa [wanted] using ⟨p, member, h⟩)⟩

/-- The items, grouped by a key. -/
def groupBy (key : σ → Nat) (items : List σ) :
    { groups : List (List σ) // ∀ p ∈ items, ∀ q ∈ items, key p = key q → ∃ group ∈ groups,
        p ∈ group ∧ q ∈ group } :=
  let table := items.foldr (init := ({} : HashMap Nat (List σ))) fun s table =>
    table.insert (key s) (s :: table.getD (key s) [])
  have listed : ∀ s ∈ items, s ∈ table.getD (key s) [] := by
    unfold table
    induction items with
    | nil => nofun
    | cons first rest ih => grind
  ⟨table.toList.map (·.2), fun p member q member' same => by
    have ofP := listed p member
    have ofQ := listed q member'
    rw [← same] at ofQ
    rw [HashMap.getD_eq_getD_getElem?] at ofP ofQ
    cases found : table[key p]? with
    | none => simp [found] at ofP
    | some group =>
      exact ⟨group, List.mem_map.mpr ⟨(key p, group), by simpa using found, rfl⟩, by simp_all⟩⟩

end Ccsp.Checker

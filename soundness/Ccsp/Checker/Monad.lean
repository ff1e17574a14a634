import Std.Data.HashMap
import Std.Data.HashSet
import Ccsp.Checker.Results

/-!
# The checker's monad

It holds tables of earlier results, and counts the work that is left. Each recursive function also
takes the depth that is left, so that no certificate can make the checker hang or overflow its
stack.
-/

namespace Ccsp.Checker

open Std

/-- Something about the variables on which the answer depends. -/
inductive Question where
  | member (α : Action) (S : SetTerm)
  | idles (idling : Idling)

inductive Stop where
  | damaged (problem : String)
  | refused (reason : String)
  | limit (what : String)
  /-- The rule `pairs` catches this, and tries both answers. -/
  | undetermined (question : Question)

structure State where
  workLeft : Nat
  shared : HashSet Args := {}
  facts : DHashMap Args ArgsFacts := {}
  normalArgs : DHashMap Args ArgsReplacement := {}
  normalSums : DHashMap Term Replacement := {}
  moves : DHashMap Term (MovesOf .closed []) := {}
  /-- By its place among the objects. -/
  families : HashMap Ref ((F : Family) × Definition F) := {}

abbrev M := EStateM Stop State

/-- These are the defaults of `ccsp`'s `--max-depth` and `--max-terms`. -/
def maxDepth := 2000000
def maxTerms := 12000000

variable {α β : Type}

def refuse (reason : String) : M α :=
  throw (.refused reason)

def tooDeep : M α :=
  throw (.limit s!"it goes more than {maxDepth} levels deep")

-- For a list of states, Lean would otherwise decide `∀ s ∈ list, …` by going through all states.
attribute [instance high] List.decidableBAll List.decidableBEx

def ensure (p : Prop) [Decidable p] (reason : String) : M (Proof p) :=
  if h : p then pure ⟨h⟩ else refuse reason

def spend (work : Nat := 1) : M Unit := do
  if (← get).workLeft < work then throw (.limit "it takes too much work")
  modify fun state => { state with workLeft := state.workLeft - work }

/-- The one copy in memory of these arguments. -/
def Args.share (args : Args) : M { shared // shared = args } := do
  spend (1 + args.items.size)
  if let some shared := (← getThe State).shared.get? args then
    if h : shared = args then return ⟨shared, h⟩
  if (← getThe State).shared.size ≥ maxTerms then
    throw (.limit s!"it has more than {maxTerms} terms")
  modify fun state => { state with shared := state.shared.insert args }
  return ⟨args, rfl⟩

/-- The same term, with its arguments shared. -/
def share (t : Term) : M { shared // shared = t } := do
  let ⟨args, h⟩ ← t.args.share
  return ⟨t.op.on args, by rw [h]; cases t; rfl⟩

/-- Looks a result up in one of the tables, or computes and stores it. -/
@[inline] def remember {κ : Type} {γ : κ → Type} [DecidableEq κ] [Hashable κ]
    (table : State → DHashMap κ γ)
    (update : (DHashMap κ γ → DHashMap κ γ) → State → State) (key : κ)
      (compute : Unit → M (γ key)) :
    M (γ key) := do
  if let some known := (table (← get)).get? key then return known
  let result ← compute ()
  modify (update (·.insert key result))
  return result

/-- A walk over one term, with a table of its own. -/
abbrev Walk (κ : Type) (γ : κ → Type) [DecidableEq κ] [Hashable κ] := StateT (DHashMap κ γ) M

@[inline] def Walk.once {κ : Type} {γ : κ → Type} [DecidableEq κ] [Hashable κ] (key : κ)
    (compute : Unit → Walk κ γ (γ key)) : Walk κ γ (γ key) := do
  if let some known := (← get).get? key then return known
  spend
  let result ← compute ()
  modify (·.insert key result)
  return result

/-! ## Loops that collect proofs -/

/-- The two lists are related item by item. -/
inductive Paired (R : α → β → Prop) : List α → List β → Prop where
  | nil : Paired R [] []
  | cons {a b as bs} : R a b → Paired R as bs → Paired R (a :: as) (b :: bs)

theorem Paired.left {R : α → β → Prop} {as bs} (h : Paired R as bs) :
    ∀ a ∈ as, ∃ b ∈ bs, R a b := by
  induction h <;> grind

theorem Paired.right {R : α → β → Prop} {as bs} (h : Paired R as bs) :
    ∀ b ∈ bs, ∃ a ∈ as, R a b := by
  induction h <;> grind

theorem Paired.length {R : α → β → Prop} {as bs} (h : Paired R as bs) : as.length = bs.length := by
  induction h <;> simp [*]

theorem Paired.getD {R : α → β → Prop} {as bs a b} (h : Paired R as bs) (beyond : R a b) (i : Nat) :
    R (as[i]?.getD a) (bs[i]?.getD b) := by
  induction h generalizing i with
  | nil => exact beyond
  | cons head _ ih => cases i; exact head; simpa using ih _

theorem Paired.getElem {R : α → β → Prop} {as bs a} {i : Nat} (h : Paired R as bs)
    (found : as[i]? = some a) (b) :
    R a (bs[i]?.getD b) := by
  induction h generalizing i with
  | nil => simp at found
  | cons head _ ih => cases i <;> simp_all

variable {m : Type → Type} [Monad m]

@[specialize] def mapEach {R : α → β → Prop} (f : ∀ a, m { b // R a b }) :
    (as : List α) → m { bs // Paired R as bs }
  | [] => pure ⟨[], .nil⟩
  | a :: as => do
    let ⟨b, head⟩ ← f a
    let ⟨bs, tail⟩ ← mapEach f as
    return ⟨b :: bs, .cons head tail⟩

@[specialize] def checkEach {p : α → Prop} (test : ∀ a, m (Proof (p a))) :
    (as : List α) → m (Proof (∀ a ∈ as, p a))
  | [] => pure ⟨nofun⟩
  | a :: as => do
    let ⟨head⟩ ← test a
    let ⟨tail⟩ ← checkEach test as
    return ⟨List.forall_mem_cons.mpr ⟨head, tail⟩⟩

/-- Tests each number below `n`, where the others need no test. -/
def checkBelow (n : Nat) {p : Nat → Prop} (beyond : ∀ k, n ≤ k → p k)
    (test : ∀ k, M (Proof (p k))) :
    M (Proof (∀ k, p k)) := do
  let ⟨each⟩ ← checkEach test (List.range n)
  return ⟨fun k => (Nat.lt_or_ge k n).elim (each k <| List.mem_range.mpr ·) (beyond k)⟩

/-- Stops at the first item that fails. -/
@[specialize] def allPass {p : α → Prop} (test : ∀ a, m (Option (Proof (p a)))) :
    (as : List α) → m (Option (Proof (∀ a ∈ as, p a)))
  | [] => pure (some ⟨nofun⟩)
  | a :: as => do
    let some ⟨head⟩ ← test a | return none
    let some ⟨tail⟩ ← allPass test as | return none
    return some ⟨List.forall_mem_cons.mpr ⟨head, tail⟩⟩

/-- Stops at the first item that passes. -/
@[specialize] def onePasses {p : α → Prop} (test : ∀ a, m (Option (Proof (p a)))) :
    (as : List α) → m (Option (Proof (∃ a ∈ as, p a)))
  | [] => pure none
  | a :: as => do
    if let some ⟨head⟩ ← test a then return some ⟨a, by simp, head⟩
    let some ⟨tail⟩ ← onePasses test as | return none
    return some ⟨tail.imp fun _ => .imp_left (.tail _)⟩

/-- Maps the arguments of a term, and shares the result. -/
@[specialize] def Args.mapEach [MonadLiftT M m] {R : Term → Term → Prop} (args : Args)
    (zero : R .nil .nil)
    (f : ∀ t, m { t' // R t t' }) : m { args' : Args // ∀ i, R (args.get i) (args'.get i) } := do
  let ⟨items, paired⟩ ← Checker.mapEach f args.items.toList
  let ⟨shared, h⟩ ← (Args.of items.toArray).share
  return ⟨shared, fun i => by simpa [h, Args.get, Args.of] using paired.getD zero i⟩

end Ccsp.Checker

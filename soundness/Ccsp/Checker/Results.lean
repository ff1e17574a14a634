import Ccsp.Checker.Setting

/-!
# What the checker's functions return

Each function of the checker returns its result together with a proof of what the result means. The
proofs are erased when the program is compiled. So there is no second pass that shows the functions
correct, and a table of earlier results needs no invariant.

These are the results that the tables in `Checker/Monad.lean` hold.
-/

namespace Ccsp.Checker

/-- The result of a test that has passed. -/
structure Proof (p : Prop) : Type where
  out : p

/-- The equation holds in the theory, under the conditions. -/
def Holds (th : Theory) (Γ : Conditions) (left right : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ → Rooted th (⟦left⟧ρ) (⟦right⟧ρ)

/-- What is known of a meaning without walking its term. -/
structure Facts (meaning : Valuation → Proc) where
  /-- How many specifications it needs around it. -/
  loose : Nat
  /-- Whether it has a free variable, of any sort. -/
  isOpen : Bool
  valid : ∀ ρ : Valuation, ρ.Valid → (meaning ρ).Valid loose
  fixed : isOpen = false → ∀ ρ ρ', meaning ρ = meaning ρ'

/-- The same for all the arguments of a term. -/
structure ArgsFacts (args : Args) where
  loose : Nat
  isOpen : Bool
  valid : ∀ i, ∀ ρ : Valuation, ρ.Valid → (⟦args.get i⟧ρ).Valid loose
  fixed : isOpen = false → ∀ i ρ ρ', ⟦args.get i⟧ρ = ⟦args.get i⟧ρ'

/-- A term that may stand for `t` anywhere. -/
abbrev Replacement (t : Term) :=
  { t' : Term // ∀ ρ, Replaces .strong (⟦t⟧ρ) (⟦t'⟧ρ) }

abbrev ArgsReplacement (args : Args) :=
  { args' : Args // ∀ i ρ, Replaces .strong (⟦args.get i⟧ρ) (⟦args'.get i⟧ρ) }

/-! ## Families -/

abbrev Members := Array (Member Term)

namespace Members

variable (members : Members)

/-- A member that is missing counts as `0`. -/
protected def get (k : Nat) : Member Term :=
  members[k]?.getD ⟨"", [], .nil⟩

/-- The valuation in the body of the member that is called. -/
noncomputable def inside (ρ : Valuation) (call : Call) : Valuation :=
  ρ.withData (members.get call.member).parameters call.arguments

/-- A process for each call, from a term for each member. -/
noncomputable def solution (values : Nat → Term) (ρ : Valuation) (index : Nat) : Proc :=
  ⟦values (Call.ofNumber index).member⟧(members.inside ρ (.ofNumber index))

noncomputable def specification : Valuation → Nat → Proc :=
  members.solution fun k => (members.get k).body

end Members

structure Definition (F : Family) where
  processes : List String
  members : Members
  closed : ∀ ρ, (meanings ρ F.objects F.place).family = F.specification
  means : ∀ (ρ : Valuation) f,
    F.specification f = members.specification (ρ.withProcesses processes f)

/-! ## Moves

A *move* is a transition of a term with variables, together with what it needs of them. -/

/-- `source -action→ target`, for a process variable `source`. -/
structure Premise where
  source : String
  action : Action
  target : Term

/-- That a term idles in an environment. -/
structure Idling where
  term : Term
  allowed : SetTerm
  deriving DecidableEq

def Idling.Holds (idling : Idling) (ρ : Valuation) : Prop :=
  Idles (⟦idling.term⟧ρ) (idling.allowed.visibles ρ)

/-- Some assumptions about the variables. -/
structure Case where
  conditions : Conditions := []
  premises : List Premise := []
  idle : List Idling := []

structure Case.Holds (case : Case) (ρ : Valuation) : Prop where
  conditions : Meets ρ case.conditions
  premises : ∀ p ∈ case.premises, Step (ρ.process p.source) (p.action.eval ρ) (⟦p.target⟧ρ)
  idle : ∀ idling ∈ case.idle, idling.Holds ρ

def Case.and (a b : Case) : Case :=
  ⟨a.conditions ++ b.conditions, a.premises ++ b.premises, a.idle ++ b.idle⟩

theorem Case.holds_iff {case : Case} {ρ} : case.Holds ρ ↔ Meets ρ case.conditions ∧
    (∀ p ∈ case.premises, Step (ρ.process p.source) (p.action.eval ρ) (⟦p.target⟧ρ)) ∧
    ∀ idling ∈ case.idle, idling.Holds ρ :=
  ⟨fun ⟨a, b, c⟩ => ⟨a, b, c⟩, fun ⟨a, b, c⟩ => ⟨a, b, c⟩⟩

@[simp] theorem Case.holds_and {a b : Case} {ρ} : (a.and b).Holds ρ ↔ a.Holds ρ ∧ b.Holds ρ := by
  simp only [holds_iff, and, meets_append, List.forall_mem_append]
  grind

structure Move where
  needs : Case := {}
  action : Action
  target : Term

/-- One of the moves is possible, and has this label and this target. -/
def Yields (moves : List Move) (ρ : Valuation) (α : Act) (Z : Proc) : Prop :=
  ∃ move ∈ moves, move.needs.Holds ρ ∧ move.action.eval ρ = α ∧ ⟦move.target⟧ρ = Z

/-- What a process variable may do. -/
inductive Mode where
  /-- The term must have none outside a prefix. -/
  | closed
  /-- It takes one of these steps. -/
  | given (premises : List Premise)
  /-- It takes any step. The label and the target are new variables, whose names end in `suffix`. -/
  | fresh (suffix : List Char)

/-- `ρ` gives the new variables the values that they have in `witness`. -/
def Mode.Follows (witness ρ : Valuation) : Mode → Prop
  | .fresh suffix => ∀ x : String, suffix <:+ x.toList →
    ρ.process x = witness.process x ∧ ρ.action x = witness.action x
  | _ => True

def Mode.IsComplete : Mode → Prop
  | .given _ => False
  | _ => True

/-- Each possible move is a transition of the term. Unless the premises are given, each transition
comes from a move, for some values of the new variables. -/
structure MovesOf (mode : Mode) (Γ : Conditions) (t : Term) where
  moves : List Move
  sound : ∀ {ρ α Z}, ρ.Valid → Meets ρ Γ → Yields moves ρ α Z → Step (⟦t⟧ρ) α Z
  complete : mode.IsComplete → ∀ {ρ₀ α Z}, ρ₀.Valid → Step (⟦t⟧ρ₀) α Z → ∃ witness : Valuation,
    witness.Valid ∧
    ∀ {ρ}, ρ.Valid → Meets ρ Γ → ⟦t⟧ρ = ⟦t⟧ρ₀ → mode.Follows witness ρ → Yields moves ρ α Z

end Ccsp.Checker

import Ccsp.Checker.Tests
import Ccsp.Paper.Substitution

/-!
# Actions, sets, renamings and conditions, as the checker holds them

Each has `eval`, which gives its meaning under a valuation. Sets and renamings are kept sorted, so
that two with the same members are equal. Their hashes mean nothing to the logic.
-/

namespace Ccsp.Checker

/-- Lean's own `mixHash` is not promised to spread well, and sums are sorted by their hashes. -/
@[irreducible] def mix (a b : UInt64) : UInt64 :=
  let product := (a ^^^ (a >>> 29) + b + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
  (product ^^^ (product >>> 32)) * 0x94d049bb133111eb

/-- Sorts, and drops repeats. -/
def sorted {α} [DecidableEq α] (le : α → α → Bool) (items : List α) : List α :=
  (items.mergeSort le).foldr (init := []) fun item rest => if rest.head? = some item then rest
    else item :: rest

@[simp] theorem mem_sorted {α} [DecidableEq α] {le} {items : List α} {a} :
    a ∈ sorted le items ↔ a ∈ items := by
  rw [sorted, ← List.mem_mergeSort (le := le) (l := items)]
  induction items.mergeSort le with
  | nil => simp
  | cons item rest ih => grind [List.mem_of_mem_head?]

inductive Kind where
  | process
  | action
  | set
  | renaming_
  | data (range : Range)
  deriving DecidableEq

/-- Some variables. Two of different kinds may have the same name. -/
abbrev Variables := Kind → String → Bool

def Variables.all : Variables :=
  fun _ _ => true

/-- Two valuations differ at most in the variables that are `changed`. -/
structure Agree (changed : Variables) (ρ ρ' : Valuation) : Prop where
  process : ∀ x, changed .process x = false → ρ.process x = ρ'.process x
  action : ∀ x, changed .action x = false → ρ.action x = ρ'.action x
  set : ∀ x, changed .set x = false → ρ.set x = ρ'.set x
  renaming_ : ∀ x, changed .renaming_ x = false → ρ.renaming_ x = ρ'.renaming_ x
  data : ∀ u : Unknown, changed (.data u.range) u.name = false → ρ.value u = ρ'.value u

variable {ρ ρ' : Valuation} {changed : Variables}

theorem Agree.all : Agree .all ρ ρ' :=
  ⟨nofun, nofun, nofun, nofun, nofun⟩

def Data.avoids (changed : Variables) (d : Data) : Bool :=
  d.unknowns.all fun u => !changed (.data u.range) u.name

theorem Data.avoids_eval {d : Data} (h : d.avoids changed) (agree : Agree changed ρ ρ') :
    d.eval ρ = d.eval ρ' :=
  eval_congr fun u member => agree.data u (by simpa using List.all_eq_true.mp h u member)

theorem Test.avoids_eval {test : Test} (h : test.sides.all (·.avoids changed))
    (agree : Agree changed ρ ρ') : test.eval ρ = test.eval ρ' :=
  eval_congr fun side member => Data.avoids_eval (List.all_eq_true.mp h side member) agree

inductive Action where
  | const (α : Act)
  | var (name : String)
  deriving DecidableEq, Hashable, Ord, Inhabited

namespace Action

def eval (ρ : Valuation) : Action → Act
  | const α => α
  | var name => ρ.action name

@[simp, grind =] theorem eval_const {α} : (const α).eval ρ = α := rfl
@[simp, grind =] theorem eval_var {name} : (var name).eval ρ = ρ.action name := rfl

abbrev tau := const .tau
abbrev timeout := const .timeout

def isVisible : Action → Bool
  | const (.visible _) => true
  | _ => false

def avoids (changed : Variables) : Action → Bool
  | const _ => true
  | var name => !changed .action name

theorem eval_congr {α : Action} (h : α.avoids changed) (agree : Agree changed ρ ρ') :
    α.eval ρ = α.eval ρ' := by
  have := agree.action
  cases α <;> grind [avoids]

end Action

/-- The union of some actions and some set variables. -/
structure SetTerm where
  hash : UInt64
  actions : List Action
  variables : List String
  /-- Whether all that it lists are visible actions. It is stored, since sets can be long. -/
  isVisible : Bool
  isVisible_eq : isVisible = actions.all Action.isVisible
  deriving DecidableEq

namespace SetTerm

/-- Most sets that are compared are the very same in memory. -/
instance (priority := high) : DecidableEq SetTerm :=
  fun S T => withPtrEqDecEq S T fun _ => instDecidableEqSetTerm S T

instance : Hashable SetTerm := ⟨hash⟩

def of (actions : List Action) (setVariables : List String := []) : SetTerm :=
  let actions := sorted (compare · · |>.isLE) actions
  let setVariables := sorted (· ≤ ·) setVariables
  ⟨Hashable.hash (actions, setVariables), actions, setVariables, _, rfl⟩

def union (S T : SetTerm) : SetTerm :=
  if S = T then S else of (S.actions ++ T.actions) (S.variables ++ T.variables)

def eval (ρ : Valuation) (S : SetTerm) (α : Act) : Prop :=
  (∃ a ∈ S.actions, a.eval ρ = α) ∨ ∃ X ∈ S.variables, α.In (ρ.set X)

/-- Its visible actions, which are all that an operator looks at. -/
def visibles (ρ : Valuation) (S : SetTerm) : ActionSet :=
  fun a => S.eval ρ (.visible a)

@[simp] theorem eval_of {actions setVariables α} : (of actions setVariables).eval ρ α ↔
    (∃ a ∈ actions, a.eval ρ = α) ∨ ∃ X ∈ setVariables, α.In (ρ.set X) := by
  simp [eval, of]

@[simp] theorem eval_union {S T : SetTerm} {α} : (S.union T).eval ρ α ↔
    S.eval ρ α ∨ T.eval ρ α := by
  unfold union
  split
  · simp [*]
  · rw [eval_of]; grind [eval]

theorem in_visibles {S : SetTerm} (visible : S.isVisible) {α : Act} :
    α.In (S.visibles ρ) ↔ S.eval ρ α := by
  rw [S.isVisible_eq, List.all_eq_true] at visible
  cases α with
  | visible a => rfl
  | _ =>
    refine ⟨nofun, ?_⟩
    rintro (⟨a, member, h⟩ | ⟨_, _, h⟩)
    · have := visible a member; cases a <;> simp_all [Action.isVisible]
    · exact h

def avoids (changed : Variables) (S : SetTerm) : Bool :=
  (S.isVisible || S.actions.all (·.avoids changed)) && S.variables.all (!changed .set ·)

theorem eval_congr {S : SetTerm} (h : S.avoids changed) (agree : Agree changed ρ ρ') :
    S.eval ρ = S.eval ρ' := by
  have actions : ∀ a ∈ S.actions, a.eval ρ = a.eval ρ' := fun a member => by
    refine Action.eval_congr ?_ agree
    have : a.isVisible → a.avoids changed := by cases a <;> simp [Action.isVisible, Action.avoids]
    grind [avoids, S.isVisible_eq]
  have sets : ∀ X ∈ S.variables, ρ.set X = ρ'.set X := by have := agree.set; grind [avoids]
  ext α
  grind [eval]

theorem visibles_congr {S : SetTerm} (h : S.avoids changed) (agree : Agree changed ρ ρ') :
    S.visibles ρ = S.visibles ρ' := by
  unfold visibles
  rw [eval_congr h agree]

end SetTerm

inductive Renaming where
  | var (name : String)
  /-- An action outside the domain keeps its name. -/
  | listed (hash : UInt64) (domain : List Name) (pairs : List (Name × Name))
  deriving DecidableEq

namespace Renaming

instance (priority := high) : DecidableEq Renaming :=
  fun R R' => withPtrEqDecEq R R' fun _ => instDecidableEqRenaming R R'

instance : Hashable Renaming := ⟨fun | var name => hash name | listed hash .. => hash⟩

def of (domain : List Name) (pairs : List (Name × Name)) : Renaming :=
  let domain := sorted (· ≤ ·) domain
  let pairs := sorted (fun (a, b) (a', b') => a < a' || a = a' && b ≤ b') pairs
  listed (hash (domain, pairs)) domain pairs

def eval (ρ : Valuation) : Renaming → Name → Name → Prop
  | var name => ρ.renaming_ name
  | listed _ domain pairs => fun a b => (a, b) ∈ pairs ∨ (a ∉ domain ∧ b = a)

def avoids (changed : Variables) : Renaming → Bool
  | var name => !changed .renaming_ name
  | listed .. => true

theorem eval_congr {R : Renaming} (h : R.avoids changed) (agree : Agree changed ρ ρ') :
    R.eval ρ = R.eval ρ' := by
  cases R with
  | var name => exact agree.renaming_ name (by simpa [avoids] using h)
  | listed => rfl

end Renaming

inductive Condition where
  | member (α : Action) (isMember : Bool) (S : SetTerm)
  /-- `S ⊆ T`, or else `S ∩ T = ∅`. -/
  | sets (S : SetTerm) (isSubset : Bool) (T : SetTerm)
  | test (comparison : Test)
  deriving DecidableEq

namespace Condition

def eval (ρ : Valuation) : Condition → Prop
  | member α isMember S => S.eval ρ (α.eval ρ) ↔ isMember
  | sets S isSubset T => ∀ α, S.eval ρ α → (T.eval ρ α ↔ isSubset)
  | test comparison => comparison.eval ρ

attribute [simp] eval.eq_1 eval.eq_2 eval.eq_3

def avoids (changed : Variables) : Condition → Bool
  | member α _ S => α.avoids changed && S.avoids changed
  | sets S _ T => S.avoids changed && T.avoids changed
  | test comparison => comparison.sides.all (·.avoids changed)

theorem eval_congr {c : Condition} (h : c.avoids changed) (agree : Agree changed ρ ρ') :
    c.eval ρ = c.eval ρ' := by
  cases c <;> simp only [avoids, Bool.and_eq_true] at h
  · simp only [eval, Action.eval_congr h.1 agree, SetTerm.eval_congr h.2 agree]
  · simp only [eval, SetTerm.eval_congr h.1 agree, SetTerm.eval_congr h.2 agree]
  · exact Test.avoids_eval h agree

end Condition

abbrev Conditions := List Condition

/-- The valuation meets all the conditions. -/
def Meets (ρ : Valuation) (Γ : Conditions) : Prop :=
  ∀ c ∈ Γ, c.eval ρ

@[simp] theorem meets_nil : Meets ρ [] := nofun
@[simp] theorem meets_cons {c Γ} : Meets ρ (c :: Γ) ↔ c.eval ρ ∧ Meets ρ Γ := List.forall_mem_cons
@[simp] theorem meets_append {Γ Δ} : Meets ρ (Γ ++ Δ) ↔ Meets ρ Γ ∧ Meets ρ Δ :=
  List.forall_mem_append

def Conditions.tests (Γ : Conditions) : List Test :=
  Γ.filterMap fun | .test test => some test | _ => none

theorem Meets.tests {Γ : Conditions} (h : Meets ρ Γ) : ∀ test ∈ Γ.tests, test.eval ρ := by
  intro test member
  obtain ⟨c, member, isTest⟩ := List.mem_filterMap.mp member
  cases c <;> cases isTest
  exact h _ member

theorem Meets.congr {Γ : Conditions} (h : Meets ρ Γ) (avoids : Γ.all (·.avoids changed))
    (agree : Agree changed ρ ρ') : Meets ρ' Γ :=
  fun c member => Condition.eval_congr (List.all_eq_true.mp avoids c member) agree ▸ h c member

end Ccsp.Checker

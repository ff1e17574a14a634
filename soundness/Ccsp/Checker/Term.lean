import Ccsp.Checker.Family

/-!
# Terms, as the checker holds them

To the logic a term is a tree. In memory equal lists of arguments are one object, so a term that is
exponentially large as a tree stays small. Comparing two such lists first compares their addresses,
by `withPtrEqDecEq` of Lean's core library. So sharing makes the checker fast, but no proof depends
on it.

The arguments of a recursion are the bodies of its equations. All its variables share that list.
Those of an instance are the values for the process parameters of its family.
-/

namespace Ccsp.Checker

inductive Op where
  | nil
  | var (name : String)
  | bound (up index : Nat)
  | pre (α : Action)
  | sum
  | par (S : SetTerm)
  | hide (I : SetTerm)
  | rename (R : Renaming)
  | theta (L U : SetTerm)
  | psi (X : SetTerm)
  | recursion (index : Nat)
  | guard (test : Test)
  | call (up member : Nat) (data : List Data)
  | instance_ (F : Family) (member : Nat) (data : List Data)
  deriving DecidableEq, Hashable

open Classical in
@[simp] noncomputable def Op.apply (ρ : Valuation) (args : Nat → Proc) : Op → Proc
  | nil => .nil
  | var x => ρ.process x
  | bound up index => .bound up index
  | pre α => .pre (α.eval ρ) (args 0)
  | sum => .sum (args 0) (args 1)
  | par S => .par (S.visibles ρ) (args 0) (args 1)
  | hide I => .hide (I.visibles ρ) (args 0)
  | rename R => .rename (R.eval ρ) (args 0)
  | theta L U => .theta (L.visibles ρ) (fun a => L.visibles ρ a ∨ U.visibles ρ a) (args 0)
  | psi X => .psi (X.visibles ρ) (args 0)
  | recursion index => .recursion args index
  | guard test => if test.eval ρ then args 0 else .nil
  | call up member data => .bound up (callOf ρ member data).number
  | instance_ F member data => .recursion (F.specification args) (callOf ρ member data).number

/-- The numbers and lists in the operator. -/
def Op.data : Op → List Data
  | guard test => test.sides
  | call _ _ data | instance_ _ _ data => data
  | _ => []

/-- Whether the operator itself has no variable with one of these names. -/
def Op.avoids (changed : Variables) : Op → Bool
  | nil | bound .. | sum | recursion _ => true
  | var x => !changed .process x
  | pre α => α.avoids changed
  | par S | hide S | psi S => S.avoids changed
  | rename R => R.avoids changed
  | theta L U => L.avoids changed && U.avoids changed
  | guard test => test.sides.all (·.avoids changed)
  | call _ _ data | instance_ _ _ data => data.all (·.avoids changed)

theorem Op.apply_congr {op : Op} {changed ρ ρ' args} (h : op.avoids changed)
    (agree : Agree changed ρ ρ') :
    op.apply ρ args = op.apply ρ' args := by
  cases op with
  | var x => exact agree.process x (by simpa [avoids] using h)
  | pre α => simp only [apply, Action.eval_congr h agree]
  | par S | hide S | psi S => simp only [apply, SetTerm.visibles_congr (S := S) h agree]
  | rename R => simp only [apply, Renaming.eval_congr h agree]
  | theta L U =>
    simp only [avoids, Bool.and_eq_true] at h
    simp only [apply, SetTerm.visibles_congr h.1 agree, SetTerm.visibles_congr h.2 agree]
  | guard test => rw [apply, apply, Test.avoids_eval h agree]
  | call _ _ data | instance_ _ _ data =>
    simp only [apply, callOf, List.map_congr_left fun d member =>
      Data.avoids_eval (List.all_eq_true.mp h d member) agree]
  | _ => rfl

structure Term where
  op : Op
  /-- The hash of the arguments. -/
  argumentsHash : UInt64
  arguments : Array Term

mutual

def Term.decEq : (a b : Term) → Decidable (a = b)
  | ⟨op, hash, items⟩, ⟨op', hash', items'⟩ =>
    if h : hash = hash' ∧ op = op' then
      have := withPtrEqDecEq items items' fun _ => decEqArray items items'
      decidable_of_iff (items = items') (by simp [h])
    else isFalse (by grind)

def Term.decEqArray : (a b : Array Term) → Decidable (a = b)
  | ⟨a⟩, ⟨b⟩ =>
    have := decEqList a b
    decidable_of_iff (a = b) (by simp)

def Term.decEqList : (a b : List Term) → Decidable (a = b)
  | [], [] => isTrue rfl
  | [], _ :: _ | _ :: _, [] => isFalse nofun
  | a :: rest, b :: rest' =>
    match decEq a b with
    | isFalse h => isFalse (by simp [h])
    | isTrue h =>
      have := decEqList rest rest'
      decidable_of_iff (rest = rest') (by simp [h])

end

instance : DecidableEq Term := Term.decEq
instance : Hashable Term := ⟨fun t => mix (hash t.op) t.argumentsHash⟩

/-- The arguments of a term. Tables are keyed by these, so that all the variables of one
specification share an entry. -/
structure Args where
  hash : UInt64
  items : Array Term

instance : DecidableEq Args := fun a b =>
  if h : a.hash = b.hash then
    have := withPtrEqDecEq a.items b.items fun _ => Term.decEqArray a.items b.items
    decidable_of_iff (a.items = b.items) (by cases a; cases b; simp_all)
  else isFalse (by grind)

instance : Hashable Args := ⟨Args.hash⟩

def Args.of (items : Array Term) : Args :=
  ⟨items.foldl (fun combined item => mix combined (Hashable.hash item)) 0, items⟩

def Op.on (op : Op) (args : Args) : Term :=
  ⟨op, args.hash, args.items⟩

def Term.args (t : Term) : Args :=
  ⟨t.argumentsHash, t.arguments⟩

def Term.nil : Term :=
  Op.nil.on (.of #[])

instance : Inhabited Term := ⟨.nil⟩

/-- An argument that is missing counts as `0`. -/
def Args.get (args : Args) (i : Nat) : Term :=
  args.items[i]?.getD .nil

abbrev Term.arg (t : Term) (i : Nat) : Term :=
  t.args.get i

noncomputable def Term.eval (ρ : Valuation) : Term → Proc
  | ⟨op, _, items⟩ => op.apply ρ fun i => if h : i < items.size then items[i].eval ρ else .nil

/-- The process that a term stands for. -/
scoped notation:max "⟦" t "⟧" ρ:max => Term.eval ρ t

variable {ρ : Valuation}

@[simp] theorem Term.eval_nil : ⟦Term.nil⟧ρ = .nil := by
  simp [Term.nil, Op.on, Term.eval]

theorem Term.eval_eq (t : Term) (ρ) : ⟦t⟧ρ = t.op.apply ρ fun i => ⟦t.arg i⟧ρ := by
  obtain ⟨op, _, items⟩ := t
  rw [Term.eval]
  congr; funext i
  split <;> simp [Term.arg, Term.args, Args.get, *]

theorem Term.eval_of {t : Term} {op} (h : t.op = op) (ρ) : ⟦t⟧ρ = op.apply ρ fun i => ⟦t.arg i⟧ρ :=
  h ▸ t.eval_eq ρ

@[simp] theorem Op.eval_on {op : Op} {args} : ⟦op.on args⟧ρ = op.apply ρ fun i => ⟦args.get i⟧ρ :=
  Term.eval_eq ..

@[simp] theorem Args.get_of {items i} : (Args.of items).get i = items[i]?.getD .nil := by
  rw [get, of]

theorem Args.get_beyond {args : Args} {i} (h : args.items.size ≤ i) : args.get i = .nil := by
  simp [get, h]

/-- What holds of `0` and of each item holds of each argument. -/
theorem Args.forall_get {args : Args} {p : Term → Prop} (zero : p .nil)
    (items : ∀ t ∈ args.items.toList, p t) (i) : p (args.get i) := by
  unfold get
  cases h : args.items[i]? with
  | none => exact zero
  | some t => exact items t (by simpa using Array.mem_of_getElem? h)

namespace Term

@[simp] def var (x : String) : Term := (Op.var x).on (.of #[])
@[simp] def bound (up index : Nat) : Term := (Op.bound up index).on (.of #[])
@[simp] def pre (α : Action) (t : Term) : Term := (Op.pre α).on (.of #[t])
@[simp] def sum (t u : Term) : Term := Op.sum.on (.of #[t, u])
@[simp] def par (S : SetTerm) (t u : Term) : Term := (Op.par S).on (.of #[t, u])
@[simp] def hide (I : SetTerm) (t : Term) : Term := (Op.hide I).on (.of #[t])
@[simp] def rename (R : Renaming) (t : Term) : Term := (Op.rename R).on (.of #[t])
@[simp] def theta (L U : SetTerm) (t : Term) : Term := (Op.theta L U).on (.of #[t])
@[simp] def psi (X : SetTerm) (t : Term) : Term := (Op.psi X).on (.of #[t])

end Term

/-- Under any valuation, the term is a process. -/
def Term.Closed (t : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → (⟦t⟧ρ).Valid 0

end Ccsp.Checker

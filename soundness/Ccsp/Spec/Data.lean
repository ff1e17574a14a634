/-!
# Numbers and lists

A theorem may hold for all values of some *unknowns*. A *family* is a specification with an equation
for each value of its parameters.
-/

namespace Ccsp

/-- An element counts as the list that has only it. -/
inductive Datum where
  | number (n : Int)
  | list (elements : List String)
  deriving Inhabited

/-- The checker refuses a list where a number must stand, and the other way round. -/
def Datum.toNumber : Datum → Int
  | number n => n
  | list _ => 0

def Datum.toList : Datum → List String
  | number _ => []
  | list elements => elements

inductive Comparison where
  | equal
  | unequal
  | less
  | atMost
  | greater
  | atLeast

def Comparison.Holds (a b : Datum) : Comparison → Prop
  | equal => a = b
  | unequal => a ≠ b
  | less => a.toNumber < b.toNumber
  | atMost => a.toNumber ≤ b.toNumber
  | greater => a.toNumber > b.toNumber
  | atLeast => a.toNumber ≥ b.toNumber

/-- The values that an unknown may take. -/
inductive Range where
  | naturals
  | integers
  | lists (elements : List String)
  | members (first : String) (others : List String)

def Range.Has (value : Datum) : Range → Prop
  | naturals => ∃ n : Nat, value = .number n
  | integers => ∃ n : Int, value = .number n
  | lists all => ∃ elements, value = .list elements ∧ ∀ element ∈ elements, element ∈ all
  | members first others => ∃ element ∈ first :: others, value = .list [element]

def Range.least : Range → Datum
  | naturals | integers => .number 0
  | lists _ => .list []
  | members first _ => .list [first]

open Classical in
/-- The value itself if it lies in the range, and else one that does. -/
noncomputable def Range.fit (range : Range) (value : Datum) : Datum :=
  if range.Has value then value else range.least

structure Unknown where
  name : String
  range : Range

deriving instance DecidableEq for Range, Unknown

/-- A member of a family with values for its parameters. It names one equation. -/
structure Call where
  member : Nat
  arguments : List Datum
  deriving Inhabited

/-- The equations of a specification are numbered, so each call gets a number of its own. Any such
numbering will do, and `Paper/Numbering.lean` shows that there is one. -/
noncomputable def Call.number : Call → Nat :=
  Classical.epsilon Function.Injective

/-- The call with this number. If there is none it is any call, and nothing uses its equation. -/
noncomputable def Call.ofNumber (index : Nat) : Call :=
  Classical.epsilon fun call => call.number = index

end Ccsp

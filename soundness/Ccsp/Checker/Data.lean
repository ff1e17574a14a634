import Ccsp.Paper.Numbering
import Ccsp.Spec.Certificate

/-!
# Numbers and lists with unknowns, as the checker holds them

They have the kernel's normal form. A number is a constant and a sum of multiples of unknowns and of
lengths. A list is a row of pieces.
-/

namespace Ccsp

deriving instance Hashable, Ord for Range, Unknown
deriving instance DecidableEq, Hashable for Comparison

def Range.isOfNumbers : Range → Bool
  | naturals | integers => true
  | _ => false

def Range.isOfMembers : Range → Bool
  | members .. => true
  | _ => false

def Range.elements : Range → List String
  | naturals | integers => []
  | lists all => all
  | members first others => first :: others

attribute [simp] Datum.toNumber.eq_1 Datum.toNumber.eq_2 Datum.toList.eq_1 Datum.toList.eq_2
  Comparison.Holds

variable {ρ ρ' : Valuation} {u : Unknown}

theorem Valuation.has_value (ρ : Valuation) (u : Unknown) : u.range.Has (ρ.value u) :=
  u.range.has_fit _

theorem Valuation.value_of_members (h : u.range.isOfMembers) : ∃ e, (ρ.value u).toList = [e] := by
  have := ρ.has_value u
  cases range : u.range <;> grind [Range.Has, Range.isOfMembers, Datum.toList]

theorem Valuation.mem_value {e} (h : e ∈ (ρ.value u).toList) : e ∈ u.range.elements := by
  have := ρ.has_value u
  cases range : u.range <;> grind [Range.Has, Range.elements, Datum.toList]

namespace Checker

/-- Each piece is followed by the rest of the list. -/
inductive Items where
  | nil
  | element (name : String) (rest : Items)
  | unknown (u : Unknown) (rest : Items)
  | head (list rest : Items)
  | tail (list rest : Items)
  deriving DecidableEq, Hashable, Ord, Inhabited

namespace Items

@[simp] noncomputable def eval (ρ : Valuation) : Items → List String
  | nil => []
  | element name rest => name :: rest.eval ρ
  | unknown u rest => (ρ.value u).toList ++ rest.eval ρ
  | head list rest => (list.eval ρ).take 1 ++ rest.eval ρ
  | tail list rest => (list.eval ρ).drop 1 ++ rest.eval ρ

def append (later : Items) : Items → Items
  | nil => later
  | element name rest => element name (append later rest)
  | unknown u rest => unknown u (append later rest)
  | head list rest => head list (append later rest)
  | tail list rest => tail list (append later rest)

instance : Append Items := ⟨fun a b => append b a⟩

@[simp] theorem eval_append {a b : Items} : (a ++ b).eval ρ = a.eval ρ ++ b.eval ρ := by
  show (append b a).eval ρ = _
  induction a <;> simp [append, *]

def first (list : Items) : Items :=
  match list with
  | nil => nil
  | element name _ => element name nil
  | unknown u _ => if u.range.isOfMembers then unknown u nil else head list nil
  | _ => head list nil

@[simp] theorem eval_first {list : Items} : list.first.eval ρ = (list.eval ρ).take 1 := by
  fun_cases first list <;> try (simp; done)
  obtain ⟨_, h⟩ := ρ.value_of_members ‹_›
  simp [h]

def afterFirst (list : Items) : Items :=
  match list with
  | nil => nil
  | element _ rest => rest
  | unknown u rest => if u.range.isOfMembers then rest else tail list nil
  | _ => tail list nil

@[simp] theorem eval_afterFirst {list : Items} : list.afterFirst.eval ρ = (list.eval ρ).drop 1 := by
  fun_cases afterFirst list <;> try (simp; done)
  obtain ⟨_, h⟩ := ρ.value_of_members ‹_›
  simp [h]

def unknowns : Items → List Unknown
  | nil => []
  | element _ rest => rest.unknowns
  | unknown u rest => u :: rest.unknowns
  | head list rest | tail list rest => list.unknowns ++ rest.unknowns

theorem eval_congr {list : Items} (h : ∀ u ∈ list.unknowns, ρ.value u = ρ'.value u) :
    list.eval ρ = list.eval ρ' := by
  induction list <;> grind [unknowns, eval]

def size : Items → Nat
  | nil => 1
  | element _ rest | unknown _ rest => 1 + rest.size
  | head list rest | tail list rest => list.size + rest.size

def isMadeOf (all : List String) : Items → Bool
  | nil => true
  | element name rest => name ∈ all && rest.isMadeOf all
  | unknown u rest => u.range.elements.all (· ∈ all) && rest.isMadeOf all
  | head list rest | tail list rest => list.isMadeOf all && rest.isMadeOf all

theorem mem_of_isMadeOf {all} {list : Items} (h : list.isMadeOf all) :
    ∀ e ∈ list.eval ρ, e ∈ all := by
  induction list <;>
    grind [isMadeOf, eval, → Valuation.mem_value]

end Items

/-- What a number has multiples of. -/
inductive Quantity where
  | unknown (u : Unknown)
  | length (piece : Items)
  deriving DecidableEq, Hashable, Ord

@[simp] noncomputable def Quantity.eval (ρ : Valuation) : Quantity → Int
  | unknown u => (ρ.value u).toNumber
  | length piece => (piece.eval ρ).length

def Quantity.unknowns : Quantity → List Unknown
  | unknown u => [u]
  | length piece => piece.unknowns

def Quantity.isNeverNegative : Quantity → Bool
  | unknown u => u.range = .naturals
  | length _ => true

theorem Quantity.eval_nonneg {q : Quantity} (h : q.isNeverNegative) : 0 ≤ q.eval ρ := by
  cases q with
  | length => simp
  | unknown u =>
    obtain ⟨_, value⟩ := of_decide_eq_true h ▸ ρ.has_value u
    simp [value]

abbrev Multiples := List (Int × Quantity)

@[simp] noncomputable def total (ρ : Valuation) : Multiples → Int
  | [] => 0
  | (factor, q) :: rest => factor * q.eval ρ + total ρ rest

@[simp] theorem total_append {a b} : total ρ (a ++ b) = total ρ a + total ρ b := by
  induction a <;> grind [total]

/-- Adds up the neighbours that have the same quantity, and drops what comes to 0. -/
def combined : Multiples → Multiples
  | [] => []
  | (factor, q) :: rest =>
    match combined rest with
    | (other, q') :: later =>
      if q = q' then (if factor + other = 0 then later else (factor + other, q) :: later)
      else if factor = 0 then (other, q') :: later else (factor, q) :: (other, q') :: later
    | [] => if factor = 0 then [] else [(factor, q)]

theorem total_combined {multiples} : total ρ (combined multiples) = total ρ multiples := by
  fun_induction combined multiples <;> grind [total]

structure Number where
  constant : Int
  multiples : Multiples := []
  deriving DecidableEq, Hashable

namespace Number

noncomputable def eval (ρ : Valuation) (n : Number) : Int :=
  n.constant + total ρ n.multiples

@[simp] theorem eval_mk {constant multiples} :
    eval ρ ⟨constant, multiples⟩ = constant + total ρ multiples := rfl

def of (constant : Int) (multiples : Multiples) : Number :=
  ⟨constant, combined (multiples.mergeSort fun a b => (compare a.2 b.2).isLE)⟩

@[simp] theorem eval_of {constant multiples} :
    (of constant multiples).eval ρ = constant + total ρ multiples := by
  have unordered {a b} (h : List.Perm a b) : total ρ a = total ρ b := by
    induction h <;> grind [total]
  simp [of, total_combined, unordered (List.mergeSort_perm ..)]

/-- The constant, plus each number times its factor. -/
def sum (constant : Int) (parts : List (Int × Number)) : Number :=
  of (constant + (parts.map fun part => part.1 * part.2.constant).sum)
    (parts.flatMap fun part => part.2.multiples.map fun own => (part.1 * own.1, own.2))

@[simp] theorem eval_sum {constant parts} : (sum constant parts).eval ρ =
    constant + (parts.map fun part => part.1 * part.2.eval ρ).sum := by
  have scaled (factor : Int) (multiples : Multiples) :
      total ρ (multiples.map fun own => (factor * own.1, own.2)) = factor * total ρ multiples := by
    induction multiples <;> grind [total]
  rw [sum, eval_of]
  induction parts with
  | nil => simp
  | cons part rest ih =>
    simp only [List.map_cons, List.sum_cons, List.flatMap_cons, total_append, scaled]
    grind [eval]

/-- `a - b - gap` -/
def minus (a b : Number) (gap : Int := 0) : Number :=
  sum (-gap) [(1, a), (-1, b)]

@[simp, grind =] theorem eval_minus {a b : Number} {gap} :
    (a.minus b gap).eval ρ = a.eval ρ - b.eval ρ - gap := by
  simp [minus]; omega

def isNeverNegative (n : Number) : Bool :=
  0 ≤ n.constant && n.multiples.all fun own => 0 ≤ own.1 && own.2.isNeverNegative

theorem eval_nonneg {n : Number} (h : n.isNeverNegative) : 0 ≤ n.eval ρ := by
  obtain ⟨constant, multiples⟩ := n
  induction multiples with
  | nil => simpa [isNeverNegative] using h
  | cons own rest ih =>
    simp only [isNeverNegative, List.all_cons, Bool.and_eq_true, decide_eq_true_eq] at h ih
    have := Int.mul_nonneg h.2.1.1 (Quantity.eval_nonneg (ρ := ρ) h.2.1.2)
    have := ih ⟨h.1, h.2.2⟩
    grind [eval, total]

def unknowns (n : Number) : List Unknown :=
  n.multiples.flatMap (·.2.unknowns)

theorem eval_congr {n : Number} (h : ∀ u ∈ n.unknowns, ρ.value u = ρ'.value u) :
    n.eval ρ = n.eval ρ' := by
  obtain ⟨constant, multiples⟩ := n
  induction multiples with
  | nil => rfl
  | cons own rest ih =>
    simp only [unknowns, List.flatMap_cons, List.forall_mem_append] at h ih
    have : own.2.eval ρ = own.2.eval ρ' := by
      cases form : own.2 <;> simp only [form, Quantity.unknowns] at h
      · simp [h.1]
      · simp [Items.eval_congr h.1]
    have := ih h.2
    grind [eval, total]

/-- The digits count too, since a chain of calls can multiply a factor again and again. -/
def size (n : Number) : Nat :=
  let words (k : Int) := 1 + k.natAbs.log2 / 64
  words n.constant + (n.multiples.map fun
    | (factor, .unknown _) => words factor
    | (factor, .length piece) => words factor + piece.size).sum

end Number

/-- The number of the pieces that are single elements, and the lengths of the others. -/
def Items.lengths : Items → Int × Multiples
  | .nil => (0, [])
  | .element _ rest => rest.lengths.map (· + 1) id
  | .unknown u rest =>
    if u.range.isOfMembers then rest.lengths.map (· + 1) id
    else rest.lengths.map id ((1, .length (.unknown u .nil)) :: ·)
  | .head list rest => rest.lengths.map id ((1, .length (.head list .nil)) :: ·)
  | .tail list rest => rest.lengths.map id ((1, .length (.tail list .nil)) :: ·)

def Items.length (list : Items) : Number :=
  let (constant, multiples) := list.lengths
  .of constant multiples

@[simp] theorem Items.eval_length {list : Items} : list.length.eval ρ = (list.eval ρ).length := by
  simp only [length, Number.eval_of]
  fun_induction lengths list <;> simp <;> try omega
  obtain ⟨_, h⟩ := ρ.value_of_members ‹_›
  simp [h]; omega

inductive Data where
  | number (n : Number)
  | list (items : Items)
  deriving DecidableEq, Hashable

instance : Inhabited Data := ⟨.number ⟨0, []⟩⟩

namespace Data

noncomputable def eval (ρ : Valuation) : Data → Datum
  | number n => .number (n.eval ρ)
  | list items => .list (items.eval ρ)

attribute [simp] eval.eq_1 eval.eq_2

def unknown (u : Unknown) : Data :=
  if u.range.isOfNumbers then number ⟨0, [(1, .unknown u)]⟩ else list (.unknown u .nil)

@[simp] theorem eval_unknown : (unknown u).eval ρ = ρ.value u := by
  have := ρ.has_value u
  cases range : u.range <;> simp [unknown, range, Range.isOfNumbers] <;>
    grind [Range.Has, Datum.toNumber, Datum.toList]

def toNumber : Data → Number
  | number n => n
  | list _ => ⟨0, []⟩

def toItems : Data → Items
  | number _ => .nil
  | list items => items

@[simp] theorem eval_toNumber {d : Data} : d.toNumber.eval ρ = (d.eval ρ).toNumber := by
  cases d <;> simp [toNumber]

@[simp] theorem eval_toItems {d : Data} : d.toItems.eval ρ = (d.eval ρ).toList := by
  cases d <;> simp [toItems]

def unknowns : Data → List Unknown
  | number n => n.unknowns
  | list items => items.unknowns

theorem eval_congr {d : Data} (h : ∀ u ∈ d.unknowns, ρ.value u = ρ'.value u) :
    d.eval ρ = d.eval ρ' := by
  cases d with
  | number n => exact congrArg Datum.number (n.eval_congr h)
  | list items => exact congrArg Datum.list (items.eval_congr h)

def size : Data → Nat
  | number n => n.size
  | list items => items.size

/-- Whether its form shows that it lies in the range. -/
def liesIn : Data → Range → Bool
  | number _, .integers => true
  | number n, .naturals => n.isNeverNegative
  | list items, .lists all => items.isMadeOf all
  | list items, .members first others => items.length = ⟨1, []⟩ && items.isMadeOf (first :: others)
  | _, _ => false

theorem has_of_liesIn {d : Data} {range} (h : d.liesIn range) : range.Has (d.eval ρ) := by
  revert h
  fun_cases liesIn d range <;> intro h
  · exact ⟨_, rfl⟩
  · obtain ⟨n, value⟩ := Int.eq_ofNat_of_zero_le (Number.eval_nonneg (ρ := ρ) h)
    exact ⟨n, by simp [value]⟩
  · exact ⟨_, rfl, Items.mem_of_isMadeOf h⟩
  next items _ _ =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at h
    have length := congrArg (Number.eval ρ) h.1
    obtain ⟨e, single⟩ := List.length_eq_one_iff.mp (show (items.eval ρ).length = 1 by
      simp at length; omega)
    exact ⟨e, Items.mem_of_isMadeOf (ρ := ρ) h.2 e (by simp [single]), by simp [single]⟩
  · contradiction

end Data

/-! ## Values for unknowns -/

section

variable (value : Unknown → Data)

def Items.with_ : Items → Items
  | .nil => .nil
  | .element name rest => .element name rest.with_
  | .unknown u rest => (value u).toItems ++ rest.with_
  | .head list rest => list.with_.first ++ rest.with_
  | .tail list rest => list.with_.afterFirst ++ rest.with_

def Number.with_ (n : Number) : Number :=
  .sum n.constant <| n.multiples.map fun
    | (factor, .unknown u) => (factor, (value u).toNumber)
    | (factor, .length piece) => (factor, (piece.with_ value).length)

def Data.with_ : Data → Data
  | .number n => .number (n.with_ value)
  | .list items => .list (items.with_ value)

variable {value} (h : ∀ u, (value u).eval ρ = ρ'.value u)
include h

theorem Items.eval_with {list : Items} : (list.with_ value).eval ρ = list.eval ρ' := by
  induction list <;> simp [with_, *]

theorem Number.eval_with {n : Number} : (n.with_ value).eval ρ = n.eval ρ' := by
  rw [with_, eval_sum, eval, Int.add_right_inj]
  induction n.multiples with
  | nil => rfl
  | cons own rest ih =>
    rw [List.map_cons, List.map_cons, List.sum_cons, ih]
    obtain ⟨_, _ | _⟩ := own <;> simp [h, Items.eval_with h]

theorem Data.eval_with {d : Data} : (d.with_ value).eval ρ = d.eval ρ' := by
  cases d <;> simp [with_, Number.eval_with h, Items.eval_with h]

end

end Ccsp.Checker

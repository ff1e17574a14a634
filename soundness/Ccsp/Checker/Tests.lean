import Ccsp.Checker.Data

/-!
# Comparisons of data, and what their form says of them

These are the kernel's few tests by form. Nothing here searches.
-/

namespace Ccsp.Checker

inductive Test where
  | numbers (left : Number) (comparison : Comparison) (right : Number)
  | lists (left : Items) (areEqual : Bool) (right : Items)
  deriving DecidableEq, Hashable

variable {ρ ρ' : Valuation} {known : List Test}

/-- Whether two lists have different elements after the same beginning. -/
def Items.differs : Items → Items → Bool
  | .element a rest, .element b rest' => a ≠ b || rest.differs rest'
  | .unknown a rest, .unknown b rest' => a = b && rest.differs rest'
  | .head a rest, .head b rest' | .tail a rest, .tail b rest' => a = b && rest.differs rest'
  | _, _ => false

theorem Items.ne_of_differs {a b : Items} (h : a.differs b) : a.eval ρ ≠ b.eval ρ := by
  fun_induction differs a b <;> simp_all <;> grind

namespace Test

def eval (ρ : Valuation) : Test → Prop
  | numbers left comparison right =>
    comparison.Holds (.number (left.eval ρ)) (.number (right.eval ρ))
  | lists left areEqual right => left.eval ρ = right.eval ρ ↔ areEqual

attribute [simp] eval.eq_1 eval.eq_2

def negated : Test → Test
  | lists left areEqual right => lists left (!areEqual) right
  | numbers left comparison right => numbers left (right := right) <| match comparison with
    | .equal => .unequal
    | .unequal => .equal
    | .less => .atLeast
    | .atMost => .greater
    | .greater => .atMost
    | .atLeast => .less

@[simp] theorem eval_negated {test : Test} : test.negated.eval ρ ↔ ¬test.eval ρ := by
  obtain ⟨_, comparison, _⟩ | ⟨_, areEqual, _⟩ := test
  · cases comparison <;> simp [negated]
  · cases areEqual <;> simp [negated]

def sides : Test → List Data
  | numbers left _ right => [.number left, .number right]
  | lists left _ right => [.list left, .list right]

def size (test : Test) : Nat :=
  (test.sides.map (·.size)).sum

theorem eval_congr {test : Test} (h : ∀ side ∈ test.sides, side.eval ρ = side.eval ρ') :
    test.eval ρ = test.eval ρ' := by
  cases test <;> simp_all [sides]

def with_ (value : Unknown → Data) : Test → Test
  | numbers left comparison right => numbers (left.with_ value) comparison (right.with_ value)
  | lists left areEqual right => lists (left.with_ value) areEqual (right.with_ value)

theorem eval_with {value} {test : Test} (h : ∀ u, (value u).eval ρ = ρ'.value u) :
    (test.with_ value).eval ρ = test.eval ρ' := by
  cases test <;> simp only [with_, eval, Number.eval_with h, Items.eval_with h]

/-- For a test of numbers other than `!=`, the numbers that are all at least 0 just if it holds. -/
def margins : Test → List Number
  | numbers left .equal right => [left.minus right, right.minus left]
  | numbers left .less right => [right.minus left 1]
  | numbers left .atMost right => [right.minus left]
  | numbers left .greater right => [left.minus right 1]
  | numbers left .atLeast right => [left.minus right]
  | numbers _ .unequal _ | lists .. => []

theorem margins_nonneg {test : Test} (h : test.eval ρ) :
    ∀ margin ∈ test.margins, 0 ≤ margin.eval ρ := by
  revert h
  fun_cases margins test <;> simp <;> omega

/-- Whether each margin is at least 0, or at least a margin of a known test. -/
def byMargins (known : List Test) (test : Test) : Bool :=
  test.margins.all fun margin => margin.isNeverNegative ||
    (known.flatMap margins).any fun other => (margin.minus other).isNeverNegative

theorem of_byMargins {left comparison right} (hold : ∀ test ∈ known, test.eval ρ)
    (h : byMargins known (numbers left comparison right)) (other : comparison ≠ .unequal) :
    (numbers left comparison right).eval ρ := by
  have : ∀ margin ∈ (numbers left comparison right).margins, 0 ≤ margin.eval ρ := by
    intro margin member
    obtain own | ⟨test, listed, other, member, more⟩ := by
      simpa using List.all_eq_true.mp h margin member
    · exact Number.eval_nonneg own
    · have := margins_nonneg (hold test listed) other member
      have := Number.eval_nonneg (ρ := ρ) more
      grind
  revert this
  cases comparison <;> simp [margins] at other ⊢ <;> omega

/-- Whether two numbers differ, by their form or by one of the known tests. -/
def differ (known : List Test) (left right : Number) : Bool :=
  byMargins known (numbers left .less right) || byMargins known (numbers left .greater right) ||
    known.any fun
      | numbers a .unequal b => a.minus b = left.minus right || a.minus b = right.minus left
      | _ => false

theorem of_differ {left right} (hold : ∀ test ∈ known, test.eval ρ) (h : differ known left right) :
    left.eval ρ ≠ right.eval ρ := by
  simp only [differ, Bool.or_eq_true, List.any_eq_true] at h
  obtain (h | h) | ⟨test, listed, h⟩ := h
  · exact Int.ne_of_lt (of_byMargins hold h nofun)
  · exact Int.ne_of_gt (of_byMargins hold h nofun)
  · have holds := hold test listed
    split at h
    · simp only [Bool.or_eq_true, decide_eq_true_eq] at h
      have := h.imp (congrArg (Number.eval ρ)) (congrArg (Number.eval ρ))
      simp at this holds; omega
    · contradiction

/-- Whether it holds by its form, or by one of the known tests and its form. -/
def follows (known : List Test) : Test → Bool
  | numbers left comparison right =>
    if comparison = .unequal then differ known left right
    else byMargins known (numbers left comparison right)
  | lists left areEqual right =>
    lists left areEqual right ∈ known || lists right areEqual left ∈ known ||
      if areEqual then left = right else left.differs right || differ [] left.length right.length

theorem of_follows {test : Test} (hold : ∀ test ∈ known, test.eval ρ) (h : test.follows known) :
    test.eval ρ := by
  obtain ⟨left, comparison, right⟩ | ⟨left, areEqual, right⟩ := test <;> rw [follows] at h
  · split at h
    next unequal => simpa [unequal] using of_differ hold h
    next other => exact of_byMargins hold h other
  · have := hold (lists left areEqual right)
    have := hold (lists right areEqual left)
    have := @Items.ne_of_differs ρ left right
    have := @of_differ ρ [] left.length right.length nofun
    simp only [eval, Items.eval_length] at *
    grind

end Test

end Ccsp.Checker

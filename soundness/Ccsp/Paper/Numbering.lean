import Ccsp.Spec.Data

/-!
# The calls of a family can be numbered

So a family is a specification in the paper's sense, with countably many equations.
-/

namespace Ccsp

open Function

def HasNumbering (α : Type) : Prop :=
  ∃ number : α → Nat, Injective number

namespace HasNumbering

variable {α β : Type}

private def paired (a b : Nat) : Nat :=
  (a + b) * (a + b) + a

private theorem paired_injective {a b c d} (h : paired a b = paired c d) : a = c ∧ b = d := by
  have grows {m n : Nat} (less : m < n) : m * m + m < n * n := by
    have := Nat.mul_self_le_mul_self less
    grind
  have := @grows (a + b) (c + d)
  have := @grows (c + d) (a + b)
  unfold paired at h
  have same : a + b = c + d := by omega
  rw [same] at h
  omega

theorem nat : HasNumbering Nat :=
  ⟨id, fun _ _ => id⟩

theorem through (h : HasNumbering β) (f : α → β) (injective : Injective f) : HasNumbering α :=
  h.elim fun number own => ⟨number ∘ f, own.comp injective⟩

theorem pair : HasNumbering α → HasNumbering β → HasNumbering (α × β)
  | ⟨f, first⟩, ⟨g, second⟩ => ⟨fun p => paired (f p.1) (g p.2), fun _ _ h =>
    Prod.ext (first (paired_injective h).1) (second (paired_injective h).2)⟩

theorem list : HasNumbering α → HasNumbering (List α)
  | ⟨f, injective⟩ => ⟨List.foldr (fun a rest => paired (f a) rest + 1) 0, fun as => by
    induction as with
    | nil => intro bs; cases bs <;> simp
    | cons a as ih =>
      rintro (_ | ⟨b, bs⟩) h
      · simp at h
      · obtain ⟨heads, tails⟩ := paired_injective (Nat.succ.inj h)
        rw [injective heads, ih tails]⟩

theorem string : HasNumbering String :=
  (nat.through Char.toNat fun _ _ => Char.toNat_inj.mp).list.through String.toList
    fun _ _ => String.toList_inj.mp

theorem datum : HasNumbering Datum :=
  (nat.pair (nat.pair string.list)).through
    (fun | .number n => (n.toNat + 1, (-n).toNat, []) | .list elements => (0, 0, elements))
    (by rintro (_ | _) (_ | _) <;> simp <;> omega)

theorem call : HasNumbering Call :=
  (nat.pair datum.list).through (fun call => (call.member, call.arguments))
    (by rintro ⟨⟩ ⟨⟩; simp)

end HasNumbering

theorem Call.number_injective : Injective Call.number :=
  Classical.epsilon_spec HasNumbering.call

@[simp] theorem Call.ofNumber_number (call : Call) : ofNumber call.number = call :=
  number_injective (Classical.epsilon_spec (p := fun other : Call => other.number = call.number)
    ⟨call, rfl⟩)

/-- Each value of a range is what `fit` makes of itself, and `fit` gives no others. -/
theorem Range.fit_of_has {range : Range} {value} (h : range.Has value) : range.fit value = value :=
  if_pos h

theorem Range.has_fit (range : Range) (value) : range.Has (range.fit value) := by
  unfold fit
  split
  · assumption
  · cases range <;> simp [Has, least]
    exact ⟨0, rfl⟩

end Ccsp

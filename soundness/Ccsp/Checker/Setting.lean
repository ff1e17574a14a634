import Ccsp.Checker.Term

/-!
# What a step of a certificate assumes

That is a theory, conditions, hypotheses, and the hypotheses of the inductions around the step.
-/

namespace Ccsp.Checker

/-- An equation that is proved by induction on one of its unknowns. -/
structure Statement where
  conditions : Conditions
  hypotheses : List (Term × Term)
  left : Term
  right : Term
  unknown : Unknown
  deriving DecidableEq

/-- The hypotheses of some inductions, the innermost first. Each says that its statement holds where
its unknown has this `value`. The statement may itself assume some, which are its `own`. -/
inductive Inductions where
  | none
  | more (statement : Statement) (own : Inductions) (value : Data) (earlier : Inductions)
  deriving DecidableEq

namespace Inductions

variable {th : Theory} {ρ ρ' : Valuation}

def Hold (th : Theory) (ρ : Valuation) : Inductions → Prop
  | none => True
  | more s own value earlier => earlier.Hold th ρ ∧
    ∀ ρ' : Valuation, ρ'.Valid → ρ'.value s.unknown = value.eval ρ → Meets ρ' s.conditions →
      (∀ h ∈ s.hypotheses, Rooted th (⟦h.1⟧ρ') (⟦h.2⟧ρ')) → own.Hold th ρ' →
        Rooted th (⟦s.left⟧ρ') (⟦s.right⟧ρ')

/-- Each of them on its own. -/
def each : Inductions → List Inductions
  | none => []
  | more s own value earlier => more s own value none :: earlier.each

theorem hold_iff {all : Inductions} : all.Hold th ρ ↔ ∀ one ∈ all.each, one.Hold th ρ := by
  induction all with
  | none => simp [Hold, each]
  | more _ _ _ _ _ ih => simp only [Hold, each, List.forall_mem_cons, ih, true_and, and_comm]

/-- Only these have free variables. -/
def values : Inductions → List Data
  | none => []
  | more _ _ value earlier => value :: earlier.values

def map (f : Data → Data) : Inductions → Inductions
  | none => none
  | more s own value earlier => more s own (f value) (earlier.map f)

theorem hold_map {f} {all : Inductions} (h : ∀ d ∈ all.values, Data.eval ρ (f d) = d.eval ρ') :
    (all.map f).Hold th ρ ↔ all.Hold th ρ' := by
  induction all with
  | none => rfl
  | more _ _ _ _ _ ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.mp h
    simp only [map, Hold, first, ih rest]

theorem hold_congr {all : Inductions} (h : ∀ d ∈ all.values, d.eval ρ = d.eval ρ') :
    all.Hold th ρ ↔ all.Hold th ρ' := by
  rw [← hold_map (f := id) h, show all.map id = all by clear h; induction all <;> simp [map, *]]

def size : Inductions → Nat
  | none => 0
  | more s own value earlier =>
    s.conditions.length + s.hypotheses.length + own.size + value.size + earlier.size

end Inductions

structure Setting where
  theory : Theory
  conditions : Conditions := []
  hypotheses : List (Term × Term) := []
  inductions : Inductions := .none

structure Setting.Admits (C : Setting) (ρ : Valuation) : Prop where
  conditions : Meets ρ C.conditions
  hypotheses : ∀ h ∈ C.hypotheses, Rooted C.theory (⟦h.1⟧ρ) (⟦h.2⟧ρ)
  inductions : C.inductions.Hold C.theory ρ

theorem Setting.admits_iff {C : Setting} {ρ} : C.Admits ρ ↔ Meets ρ C.conditions ∧
    (∀ h ∈ C.hypotheses, Rooted C.theory (⟦h.1⟧ρ) (⟦h.2⟧ρ)) ∧ C.inductions.Hold C.theory ρ :=
  ⟨fun ⟨a, b, c⟩ => ⟨a, b, c⟩, fun ⟨a, b, c⟩ => ⟨a, b, c⟩⟩

end Ccsp.Checker

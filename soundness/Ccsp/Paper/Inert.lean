import Ccsp.Paper.Congruence

/-!
# Steps that change nothing

Two lemmas that say when a process with some extra `τ` or `t` steps is bisimilar to the process
without them. The three branching axioms and the two loop laws are instances.
-/

namespace Ccsp

open Proc Act

variable {th : Theory} {A B : Proc}

/-- The relation that has just one pair, both ways round. -/
private def Only (A B : Proc) : Rel :=
  fun e P Q => e = none ∧ (P = A ∧ Q = B ∨ P = B ∧ Q = A)

private theorem bisim_of_only (forth : Answers th ((Only A B).Extended th) none A B)
    (back : Answers th ((Only A B).Extended th) none B A) : Bisim th none A B := by
  refine Bisim.coinduction (Only A B) (by grind [Rel.Symmetric, Only]) ?_ ⟨rfl, .inl ⟨rfl, rfl⟩⟩
  rintro _ _ _ ⟨rfl, ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩⟩ <;> assumption

private theorem forth {e} : (Only A B).Extended th e A B := .pair ⟨rfl, .inl ⟨rfl, rfl⟩⟩
private theorem back {e} : (Only A B).Extended th e B A := .pair ⟨rfl, .inr ⟨rfl, rfl⟩⟩

/-- `A` can move silently to `B`, and offers nothing that `B` does not. -/
theorem bisim_of_inert_tau (elides : th.elides tau) (inert : Step A tau B)
    (others : ∀ α Z, Step A α Z → Step B α Z ∨ (Z = B ∧ (α = tau ∨ α = timeout))) :
    Bisim th none A B := by
  refine bisim_of_only ⟨fun {α Z} allowed step => ?_, fun {X Z} _ ready step => ?_,
    fun stable => (stable _ inert).elim, nofun⟩
    (Bisim.refl.answers_extended.prepend (.single elides inert))
  · exact ⟨B, Z, .refl, forth, by grind [MayStep], .known .refl⟩
  -- With environments, the `τ` pre-empts every time-out. Without them, time-outs can be elided.
  · have none_ : ¬th.hasEnvironments := fun environments => (ready environments).stable _ inert
    have : th.elides timeout := by cases th <;> first | rfl | contradiction | exact absurd rfl none_
    exact .last .refl forth (absurd · none_) (by grind [MayStep]) (.known .refl)

/-- `A` has the steps of `B`, and further ones to `A` or `B` that can be elided. It may put off the
time-outs of `B` until after a time-out to `B`. -/
theorem bisim_of_inert_steps
    (more : ∀ α Z, Step A α Z → Step B α Z ∨ (th.elides α ∧ (Z = A ∨ Z = B)))
    (fewer : ∀ α Z, Step B α Z → Step A α Z ∨ (α = timeout ∧ th.elides timeout ∧ Step A timeout B))
    (stable : Stable B → Stable A) : Bisim th none A B := by
  have offersB : OffersNoMore none B A := fun α Z _ _ => by grind
  have offersA : Stable B → OffersNoMore none A B := fun isStable α Z _ _ => by
    have := stable isStable
    cases α <;> grind [Stable]
  have answer {α Z e} (step : Step A α Z) :
      ∃ Z', MayStep th B α Z' ∧ (Only A B).Extended th e Z Z' := by
    rcases more α Z step with step | ⟨elides, rfl | rfl⟩
    · exact ⟨Z, .inl step, .known .refl⟩
    · exact ⟨B, .inr ⟨elides, rfl⟩, forth⟩
    · exact ⟨Z, .inr ⟨elides, rfl⟩, .known .refl⟩
  refine bisim_of_only ⟨fun _ step => ?_, fun _ ready step => ?_, fun _ =>
    ⟨B, .refl, forth, offersB⟩, nofun⟩
    ⟨fun {α Z} allowed step => ?_, fun {X Z} _ ready step => ?_,
      fun stable => ⟨A, .refl, back, offersA stable⟩, nofun⟩
  · exact (answer step).elim fun Z' h => ⟨B, Z', .refl, forth, h⟩
  · exact (answer step).elim fun _ h => .last .refl forth (offersB.ready ready) h.1 h.2
  · exact ⟨A, Z, .refl, back, .inl (by grind), .known .refl⟩
  · have readyA : Ready th A X := fun environments =>
      (offersA (ready environments).stable).idles (ready environments)
    rcases fewer _ _ step with own | ⟨_, elides, first⟩
    · exact .last .refl back readyA (.inl own) (.known .refl)
    · exact .more elides .refl back readyA first (.known .refl)
        (.last .refl (.known .refl) ready (.inl step) (.known .refl))

end Ccsp

import Ccsp.Paper.Definitions
import Ccsp.Paper.Table3

/-!
# The definitions say something

A soundness theorem is worthless if its relation holds of everything, or if two theories are the
same by mistake. These examples are stated with `Equal`, and show that neither is so.
-/

namespace Ccsp.Examples

open Proc Act

variable {th : Theory} {e : Situation} {P Q : Proc}

/-- `a.P` -/
abbrev a (P : Proc) := pre (visible "a") P
/-- `b.0` -/
abbrev b := pre (visible "b") nil
abbrev t (P : Proc) := pre timeout P
abbrev τ (P : Proc) := pre tau P

/-- An environment that allows just `b`. -/
abbrev onlyB : ActionSet := (· = "b")

theorem after_prefix {α} (h : Equal th (pre α P) (pre α Q)) (action : α ≠ timeout) :
    Bisim th none P Q := by
  obtain ⟨_, step, next⟩ := (equal_iff.mp h).1 (.action action) (step_pre.mpr ⟨rfl, rfl⟩)
  exact (step_pre.mp step).2 ▸ next

/-- Whatever is bisimilar to `b` can do `b` after some `τ`-steps. -/
theorem does_b (h : Bisim th e b Q) (allowed : Allowed e (visible "b")) :
    ∃ Q₁ Q₂, Path th Q Q₁ ∧ Step Q₁ (visible "b") Q₂ := by
  obtain ⟨Q₁, Q₂, path, _, step, _⟩ := h.answers.step allowed (step_pre.mpr ⟨rfl, rfl⟩)
  exact ⟨Q₁, Q₂, path, by simpa [MayStep] using step⟩

theorem b_differs_from_timeout (allowed : Allowed e (visible "b")) :
    ¬Bisim th e b (t P) := fun h => by
  obtain ⟨Q₁, Q₂, path, step⟩ := does_b h allowed
  cases path.eq_of_stable (by simp [Stable])
  simp at step

theorem waiting_shows : ¬Equal th (a (t b)) (a b) :=
  fun h => b_differs_from_timeout (by simp) (after_prefix h (by simp)).symm

theorem first_tau_shows : ¬Equal th (τ (a nil)) (a nil) := fun h => by
  simpa using (equal_iff.mp h).1 (.action (by simp)) (step_pre.mpr ⟨rfl, rfl⟩)

theorem timeouts_contract : Equal .reactive (a (t (t b))) (a (t b)) :=
  equal_iff.mpr (.pre (bisim_of_inert_steps (by grind [Theory.elides]) (by grind [Theory.elides])
    (by simp [Stable])))

theorem concrete_counts_timeouts : ¬Equal .concrete (a (t (t b))) (a (t b)) := fun h => by
  have h := (after_prefix h (by simp)).symm
  cases h.answers.timeout (X := onlyB) rfl (by simp [Ready, idles_iff])
      (step_pre.mpr ⟨rfl, rfl⟩) with
  | more elides => contradiction
  | last path _ _ step next =>
    cases path.eq_of_stable (by simp [Stable])
    obtain ⟨_, rfl⟩ := step_pre.mp (step.resolve_right (nomatch ·.1))
    exact b_differs_from_timeout (by simp) next

theorem tau_preempts : Equal .strongReactive (sum (τ (a nil)) (t b)) (τ (a nil)) := by
  refine equal_iff.mpr ⟨?_, fun _ step => ⟨_, step_sum.mpr (.inl step), .refl⟩⟩
  rintro α _ Z (action | ready) step
  · exact ⟨Z, by grind, .refl⟩
  · exact ((ready rfl).stable (a nil) (by simp)).elim

theorem tbranching_has_no_priority : ¬Equal .tbranching (sum (τ (a nil)) (t b)) (τ (a nil)) :=
    fun h => by
  simpa using (equal_iff.mp h).1 (P' := b) (.timeout (X := onlyB) nofun) (by simp)

/-! ## `tbranching` is not contained in `reactive`

Release 33c4eb1 carried this equation from the one theory to the other. -/

/-- `⟨x | x = t.b + τ.t.x⟩` -/
def loop : Proc :=
  recursion (fun _ => sum (t b) (τ (t (bound 0 0)))) 0

theorem step_loop {α Z} : Step loop α Z ↔ α = timeout ∧ Z = b ∨ α = tau ∧ Z = t loop := by
  simp [loop, step_recursion, unfold, subst]

theorem loop_in_tbranching : Equal .tbranching (a loop) (a (t b)) := by
  let R (P Q : Proc) :=
    P = Q ∨ (P = loop ∨ P = t loop ∨ P = t b) ∧ (Q = loop ∨ Q = t loop ∨ Q = t b)
  have toTimeout : Silently loop (t loop) := .step (by simp [step_loop]) .refl
  have bisimulation : IsTBranchingBisimulation R := by
    refine ⟨by grind, ?_, ?_, ?_⟩
    · rintro P Q α P' (rfl | h) step _
      · exact ⟨P, P', .refl, .inl step, .inl rfl, .inl rfl⟩
      · exact ⟨Q, Q, .refl, .inr ⟨by grind [step_loop], rfl⟩, .inr h, .inr (by grind [step_loop])⟩
    · rintro P Q P' (rfl | h) step
      · exact .last (.inl rfl) .refl (.inl rfl) (.inl step) (.inl rfl)
      obtain rfl | rfl : P' = loop ∨ P' = b := by grind [step_loop]
      · exact .last (.inr h) .refl (.inr h) (.inr rfl) (.inr (by grind))
      have fromLoop : TimeoutPath (R P) (R P) (R b) loop :=
        .last (by grind) .refl (by grind) (.inl (by simp [step_loop])) (.inl rfl)
      rcases h.2 with rfl | rfl | rfl
      · exact fromLoop
      · exact .more (.inr h) .refl (.inr h) (by simp) fromLoop
      · exact .last (.inr h) .refl (.inr h) (.inl (by simp)) (.inl rfl)
    · rintro P Q (rfl | ⟨_, rfl | rfl | rfl⟩) stable
      · exact ⟨P, .refl, stable⟩
      · exact ⟨_, toTimeout, by simp [Stable]⟩
      all_goals exact ⟨_, .refl, by simp [Stable]⟩
  exact equal_iff.mpr (.pre (bisimulation.bisim (by grind)))

/-- With environments, the `τ` pre-empts `t.b`, so the loop never gets to `b`. -/
theorem loop_not_in_reactive : ¬Equal .reactive (a loop) (a (t b)) := fun h => by
  let Inside (Q : Proc) := Q = loop ∨ Q = t loop
  have onPath {Q Q'} (path : Path .reactive Q Q') (inside : Inside Q) : Inside Q' := by
    induction path <;> grind [step_loop]
  have onTimeout {Q Q'} (ready : Ready .reactive Q onlyB) (step : Step Q timeout Q')
    (inside : Inside Q) :
      Inside Q' := by
    have := (ready rfl).stable (t loop)
    grind [step_loop]
  have never {Q} (h : Bisim .reactive (some onlyB) b Q) : ¬Inside Q := fun inside => by
    obtain ⟨_, _, path, step⟩ := does_b h (by simp)
    have := onPath path inside
    grind [step_loop]
  have stuck {mid Q} (waits : Waits .reactive onlyB mid (Bisim .reactive (some onlyB) b) Q) :
      ¬Inside Q := by
    intro inside
    induction waits with
    | last path _ ready step next =>
      have inside := onPath path inside
      exact never next (step.elim (onTimeout ready · inside) (·.2 ▸ inside))
    | more _ path _ ready step _ _ ih => exact ih (onTimeout ready step (onPath path inside))
  exact stuck ((after_prefix h (by simp)).symm.answers.timeout rfl (by simp [Ready, idles_iff])
    (by simp))
    (.inl rfl)

end Ccsp.Examples

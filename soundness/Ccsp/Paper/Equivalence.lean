import Ccsp.Paper.Bisimulation

/-!
# Propositions `prop:equivalence` and `prop:rooted equivalence`

The unrooted and the rooted relation are equivalences, and the second implies the first. This file
also has the two ways in which later files show that processes are related: `Bisim.coinduction` and
`Rooted.upTo`.
-/

namespace Ccsp

open Act

variable {th th' : Theory} {R : Rel} {e : Situation} {P Q M : Proc} {X : ActionSet}

theorem Bisim.isSimulation : IsSimulation th (Bisim th) where
  settles := fun e ⟨R, sim, symm, h⟩ => ⟨R, sim, symm, sim.settles e h⟩
  answers := fun ⟨R, sim, symm, h⟩ => (sim.answers h).mono fun _ _ _ h => ⟨R, sim, symm, h⟩

theorem Bisim.answers (h : Bisim th e P Q) : Answers th (Bisim th) e P Q :=
  Bisim.isSimulation.answers h

theorem Bisim.settle (h : Bisim th none P Q) (e) : Bisim th e P Q :=
  Bisim.isSimulation.settles e h

theorem Bisim.symm : Bisim th e P Q → Bisim th e Q P :=
  fun ⟨R, sim, symm, h⟩ => ⟨R, sim, symm, symm h⟩

theorem Bisim.refl : Bisim th e P P := by
  refine ⟨fun _ => Eq, ⟨fun _ h => h, ?_⟩, Eq.symm, rfl⟩
  rintro e P _ rfl
  have first : FirstSteps th (fun _ => Eq) P P := fun _ step => ⟨_, step, rfl⟩
  exact FirstSteps.answers first first.offersNoMore (fun _ h => h) rfl e

theorem Bisim.trans (h : Bisim th e P M) (h' : Bisim th e M Q) : Bisim th e P Q :=
  ⟨(Bisim th).comp (Bisim th), isSimulation.comp isSimulation,
    fun ⟨M, left, right⟩ => ⟨M, right.symm, left.symm⟩, M, h, h'⟩

/-- A candidate relation, with the triples of its pairs and with all that is bisimilar already. -/
inductive Rel.Extended (th : Theory) (R : Rel) : Situation → Proc → Proc → Prop where
  | own {e : Situation} {P Q : Proc} : R e P Q → Extended th R e P Q
  | pair {e : Situation} {P Q : Proc} : R none P Q → Extended th R e P Q
  | known {e : Situation} {P Q : Proc} : Bisim th e P Q → Extended th R e P Q

theorem Rel.Extended.settles : Rel.Settles (R.Extended th) := by
  rintro P Q e (h | h | h)
  · exact .pair h
  · exact .pair h
  · exact .known (h.settle e)

theorem Bisim.answers_extended (h : Bisim th e P Q) : Answers th (R.Extended th) e P Q :=
  h.answers.mono fun _ _ _ => .known

theorem Bisim.coinduction (R : Rel) (symm : R.Symmetric)
    (answers : ∀ e P Q, R e P Q → Answers th (R.Extended th) e P Q) (h : R e P Q) :
    Bisim th e P Q := by
  refine ⟨R.Extended th, ⟨Rel.Extended.settles, ?_⟩, ?_, .own h⟩
  · rintro e P Q (h | h | h)
    · exact answers _ _ _ h
    · exact (answers _ _ _ h).settle Rel.Extended.settles (.own h) e
    · exact h.answers_extended
  · rintro e P Q (h | h | h)
    · exact .own (symm h)
    · exact .pair (symm h)
    · exact .known h.symm

/-- Without environments, a triple says no more than its pair. -/
theorem Bisim.pair_of_no_environments (h : Bisim th e P Q) (none_ : ¬th.hasEnvironments) :
    Bisim th none P Q := by
  refine coinduction (fun e P Q => e = none ∧ ∃ e, Bisim th e P Q)
    (fun ⟨pair, e, h⟩ => ⟨pair, e, h.symm⟩) ?_ ⟨rfl, e, h⟩
  rintro _ P Q ⟨rfl, _ | X, h⟩
  · exact h.answers_extended
  · obtain ⟨Q₀, path, h, _⟩ := h.answers.trigger rfl (absurd · none_)
    exact h.answers_extended.prepend path

/-! ## The rooted relation -/

theorem Fires.of_offers {α} (h : Fires th P α e) (offers : OffersNoMore none Q P) :
    Fires th Q α e := by
  cases h with
  | action h => exact .action h
  | timeout ready => exact .timeout (offers.ready ready)

theorem Rooted.refl : Rooted th P P :=
  ⟨fun _ step => ⟨_, step, .refl⟩, fun _ step => ⟨_, step, .refl⟩⟩

theorem Rooted.symm (h : Rooted th P Q) : Rooted th Q P :=
  ⟨h.2, h.1⟩

theorem Rooted.fires {α} (h : Rooted th P Q) (fires : Fires th P α e) : Fires th Q α e :=
  fires.of_offers (FirstSteps.offersNoMore h.2)

theorem Rooted.trans (h : Rooted th P M) (h' : Rooted th M Q) : Rooted th P Q := by
  have half {P Q} (h : Rooted th P M) (h' : Rooted th M Q) : FirstSteps th (Bisim th) P Q := by
    intro α e P' fires step
    obtain ⟨M', step, left⟩ := h.1 fires step
    obtain ⟨Q', step, right⟩ := h'.1 (h.fires fires) step
    exact ⟨Q', step, left.trans right⟩
  exact ⟨half h h', half h'.symm h.symm⟩

/-- `B`, followed by bisimilarity. -/
abbrev thenBisim (th : Theory) (B : Proc → Proc → Prop) : Rel :=
  Rel.comp (fun _ => B) (Bisim th)

/-- A rooted bisimulation up to bisimilarity (Definition `def:rooted time-out bisim up to`).

The paper shows that `B` followed by bisimilarity is a bisimulation, but that relation need not be
symmetric. It is a simulation, and with bisimilarity in front as well it is symmetric. -/
theorem bisim_upTo (B : Proc → Proc → Prop) (symm : ∀ {P Q}, B P Q → B Q P)
    (first : ∀ {P Q}, B P Q → FirstSteps th (thenBisim th B) P Q) (h : B P Q) :
    Bisim th e P Q := by
  have settles : (thenBisim th B).Settles := fun e ⟨M, h, h'⟩ => ⟨M, h, h'.settle e⟩
  have sim : IsSimulation th (thenBisim th B) := by
    refine ⟨settles, fun {e P Q} ⟨M, h, h'⟩ => ?_⟩
    have answers := FirstSteps.answers (first h) (FirstSteps.offersNoMore (first (symm h))) settles
      ⟨M, h, .refl⟩ e
    exact (answers.comp Bisim.isSimulation h').mono
      fun _ _ _ ⟨_, ⟨M, h, left⟩, right⟩ => ⟨M, h, left.trans right⟩
  exact ⟨_, Bisim.isSimulation.comp sim,
    fun ⟨P', left, Q', h, right⟩ => ⟨Q', right.symm, P', symm h, left.symm⟩, P, .refl, Q, h, .refl⟩

theorem Rooted.upTo (B : Proc → Proc → Prop) (symm : ∀ {P Q}, B P Q → B Q P)
    (first : ∀ {P Q}, B P Q → FirstSteps th (thenBisim th B) P Q) (h : B P Q) : Rooted th P Q := by
  have half {P Q} (h : B P Q) : FirstSteps th (Bisim th) P Q := fun fires step =>
    have ⟨Q', step, _, h, rest⟩ := first h fires step
    ⟨Q', step, (bisim_upTo B symm first h).trans rest⟩
  exact ⟨half h, half (symm h)⟩

theorem Rooted.bisim (h : Rooted th P Q) : Bisim th e P Q :=
  bisim_upTo (Rooted th) Rooted.symm
    (fun h _ _ P' fires step => (h.1 fires step).imp fun _ => .imp_right (⟨P', .refl, ·⟩)) h

/-! ## Finer and coarser theories -/

/-- A strong bisimulation is a rooted one of each theory. -/
theorem IsStrongBisimulation.rooted {B} (strong : IsStrongBisimulation B) (h : B P Q) :
    Rooted th P Q :=
  Rooted.upTo B strong.symmetric
    (fun h _ _ _ _ step => (strong.clause1 h step).imp fun Q' => .imp_right (⟨Q', ·, .refl⟩)) h

theorem Rooted.of_same_steps (same : ∀ α Z, Step P α Z ↔ Step Q α Z) : Rooted th P Q :=
  ⟨fun _ step => ⟨_, (same _ _).mp step, .refl⟩, fun _ step => ⟨_, (same _ _).mpr step, .refl⟩⟩

/-- Strong bisimilarity. -/
abbrev Strong := Rooted .strong

theorem Path.eq_of_not_elides (h : Path th P Q) (keeps : ¬th.elides tau) : Q = P := by
  cases h with
  | refl => rfl
  | step elides => exact absurd elides keeps

/-- Where nothing is elided, the unrooted relation is the rooted one. -/
theorem Bisim.rooted (h : Bisim th none P Q) (keeps : ∀ α, ¬th.elides α) : Rooted th P Q := by
  have half {P Q} (h : Bisim th none P Q) : FirstSteps th (Bisim th) P Q := by
    intro α e P' fires step
    cases fires with
    | action allowed =>
      obtain ⟨Q₁, Q₂, path, _, step, next⟩ := h.answers.step allowed step
      cases path.eq_of_not_elides (keeps _)
      exact ⟨Q₂, step.resolve_right (keeps _ ·.1), after_none ▸ next⟩
    | timeout ready =>
      cases h.answers.timeout rfl ready step with
      | last path _ _ step next =>
        cases path.eq_of_not_elides (keeps _)
        exact ⟨_, step.resolve_right (keeps _ ·.1), next⟩
      | more elides => exact absurd elides (keeps _)
  exact ⟨half h, half h.symm⟩

theorem fires_without_environments (none_ : ¬th.hasEnvironments) (P α) : ∃ e, Fires th P α e := by
  by_cases isTimeout : α = timeout
  · exact ⟨some fun _ => False, isTimeout ▸ .timeout (absurd · none_)⟩
  · exact ⟨none, .action isTimeout⟩

theorem Strong.step {α P'} (h : Strong P Q) (step : Step P α P') :
    ∃ Q', Step Q α Q' ∧ Strong P' Q' := by
  obtain ⟨e, fires⟩ := fires_without_environments (th := .strong) (by decide) P α
  obtain ⟨Q', step, next⟩ := h.1 fires step
  exact ⟨Q', step, (next.pair_of_no_environments (by decide)).rooted fun α => by cases α <;> nofun⟩

theorem Strong.isBisimulation : IsStrongBisimulation Strong :=
  ⟨Rooted.symm, Strong.step⟩

theorem Strong.rooted (h : Strong P Q) : Rooted th P Q :=
  Strong.isBisimulation.rooted h

theorem Bisim.mono (environments : th'.hasEnvironments = th.hasEnvironments)
    (elides : ∀ α, th.elides α → th'.elides α) (h : Bisim th e P Q) : Bisim th' e P Q := by
  have ready : Ready th' = Ready th := by unfold Ready; rw [environments]
  have onPath {P Q} (path : Path th P Q) : Path th' P Q := by
    induction path with
    | refl => exact .refl
    | step h step _ ih => exact .step (elides _ h) step ih
  have onStep {P α Q} (step : MayStep th P α Q) : MayStep th' P α Q :=
    step.imp_right (.imp_left (elides _))
  have onWaits {X mid goal Q} (waits : Waits th X mid goal Q) : Waits th' X mid goal Q := by
    induction waits with
    | last path m r step g => exact .last (onPath path) m (ready ▸ r) (onStep step) g
    | more h path m r step m' _ ih =>
      exact .more (elides _ h) (onPath path) m (ready ▸ r) step m' ih
  refine ⟨Bisim th, ⟨isSimulation.settles, fun h => ⟨?_, ?_, ?_, ?_⟩⟩, Bisim.symm, h⟩
  · intro _ _ allowed step
    obtain ⟨Q₁, Q₂, path, before, step, next⟩ := h.answers.step allowed step
    exact ⟨Q₁, Q₂, onPath path, before, onStep step, next⟩
  · exact fun pair r step => onWaits (h.answers.timeout pair (ready ▸ r) step)
  · exact fun stable => (h.answers.stable stable).imp fun _ => .imp_left onPath
  · rw [ready]
    exact fun triple r => (h.answers.trigger triple r).imp fun _ => .imp_left onPath

/-- Whether whatever one theory equates is equal in the other. -/
def Theory.implies : Theory → Theory → Bool
  | .strong, _ | .strongReactive, .concrete | .strongReactive, .reactive | .concrete, .reactive =>
    true
  | th, th' => th = th'

theorem Rooted.coarsen (h : Rooted th P Q) (implies : th.implies th') : Rooted th' P Q := by
  by_cases strong : th = .strong
  · subst strong; exact Strong.rooted h
  have environments : th'.hasEnvironments = th.hasEnvironments := by
    cases th <;> cases th' <;> first | rfl | contradiction
  have elides α : th.elides α → th'.elides α := by
    cases α <;> cases th <;> cases th' <;> first | contradiction | simp [Theory.elides]
  have half {P Q} (h : FirstSteps th (Bisim th) P Q) : FirstSteps th' (Bisim th') P Q := by
    intro α e P' fires step
    have fires : Fires th P α e := by
      cases fires with
      | action h => exact .action h
      | timeout ready => exact .timeout fun h => ready (environments ▸ h)
    exact (h fires step).imp fun _ => .imp_right (·.mono environments elides)
  exact ⟨half h.1, half h.2⟩

end Ccsp

import Ccsp.Spec.Bisimilarity
import Ccsp.Paper.Figure1

/-!
# One bisimulation for all five theories

The five relations differ in three switches: whether `τ` can be elided, whether `t` can, and whether
there are environments. This file defines one relation with those switches, so that each later
result is proved once. `Paper/Definitions.lean` shows that it gives the paper's relations.

* `Answers` has the clauses for one direction. Time-outs are matched in pairs only, as Section 2.2
  of the paper suggests. The clause for stability also says what Lemma `lem:obvious` derives from
  symmetry, so that a simulation is enough for the lemmas here.
* `Bisim` is the unrooted relation, and `Rooted` the rooted one.

The main lemma is `Answers.comp`: simulations compose.
-/

namespace Ccsp

open Act

deriving instance DecidableEq, Inhabited for Theory

/-- Whether a step with this label can be inert. -/
def Theory.elides : Theory → Act → Bool
  | .reactive, tau | .tbranching, tau | .concrete, tau => true
  | .reactive, timeout | .tbranching, timeout => true
  | _, _ => false

def Theory.hasEnvironments : Theory → Bool
  | .reactive | .concrete | .strongReactive => true
  | .tbranching | .strong => false

@[simp, grind =] theorem Theory.elides_visible {th : Theory} {a} :
    th.elides (visible a) = false := by
  cases th <;> rfl

/-- `some X` is an environment that allows just `X`, and `none` is one that has been triggered. -/
abbrev Situation := Option ActionSet

/-- Pairs and triples, as one relation. -/
abbrev Rel := Situation → Proc → Proc → Prop

/-- The labels that must be matched in a situation. The time-out has a clause of its own. -/
def Allowed : Situation → Act → Prop
  | none, α => α ≠ timeout
  | some X, α => α = tau ∨ α.In X

/-- A visible action triggers the environment. -/
def after (e : Situation) (α : Act) : Situation :=
  if α = tau then e else none

@[simp, grind =] theorem allowed_none {α} : Allowed none α ↔ α ≠ timeout := Iff.rfl
@[simp, grind =] theorem allowed_some {X α} : Allowed (some X) α ↔ α = tau ∨ α.In X := Iff.rfl
@[simp] theorem allowed_tau {e} : Allowed e tau := by cases e <;> simp
theorem Allowed.ne_timeout {e α} (h : Allowed e α) : α ≠ timeout := by cases e <;> grind
@[simp] theorem after_none {α} : after none α = none := by simp [after]
@[simp] theorem after_tau {e} : after e tau = e := by simp [after]
@[simp] theorem after_visible {e a} : after e (visible a) = none := by simp [after]

/-- `P` may time out in `X`. Without environments it always may. -/
def Ready (th : Theory) (P : Proc) (X : ActionSet) : Prop :=
  th.hasEnvironments → Idles P X

/-- The `τ`-steps that the theory can elide. -/
inductive Path (th : Theory) : Proc → Proc → Prop where
  | refl {P} : Path th P P
  | step {P P' P''} : th.elides tau → Step P tau P' → Path th P' P'' → Path th P P''

/-- A step, or no step if the theory elides its label. -/
def MayStep (th : Theory) (P : Proc) (α : Act) (P' : Proc) : Prop :=
  Step P α P' ∨ (th.elides α ∧ P' = P)

/-- The path that answers a time-out. `mid` holds before and after each time-out, but after the
last one `goal` holds. -/
inductive Waits (th : Theory) (X : ActionSet) (mid goal : Proc → Prop) : Proc → Prop where
  | last {Q Q₁ Q₂} : Path th Q Q₁ → mid Q₁ → Ready th Q₁ X → MayStep th Q₁ timeout Q₂ → goal Q₂ →
      Waits th X mid goal Q
  | more {Q Q₁ Q₂} : th.elides timeout → Path th Q Q₁ → mid Q₁ → Ready th Q₁ X →
      Step Q₁ timeout Q₂ → mid Q₂ → Waits th X mid goal Q₂ → Waits th X mid goal Q

/-- `Q` has no allowed initial action that `P` lacks. -/
def OffersNoMore (e : Situation) (Q P : Proc) : Prop :=
  ∀ α Q', Allowed e α → Step Q α Q' → ∃ P', Step P α P'

/-- `Q` answers all that `P` can do in the situation `e`, and `R` relates the states reached. -/
structure Answers (th : Theory) (R : Rel) (e : Situation) (P Q : Proc) : Prop where
  step {α P'} : Allowed e α → Step P α P' →
    ∃ Q₁ Q₂, Path th Q Q₁ ∧ R e P Q₁ ∧ MayStep th Q₁ α Q₂ ∧ R (after e α) P' Q₂
  timeout {X P'} : e = none → Ready th P X → Step P timeout P' →
    Waits th X (R (some X) P) (R (some X) P') Q
  stable : Stable P → ∃ Q₀, Path th Q Q₀ ∧ R e P Q₀ ∧ OffersNoMore e Q₀ P
  trigger {X} : e = some X → Ready th P X → ∃ Q₀, Path th Q Q₀ ∧ R none P Q₀ ∧ Ready th Q₀ X

/-- Clause 1.b: a triggered environment may settle on any set. -/
def Rel.Settles (R : Rel) : Prop :=
  ∀ {P Q} (e), R none P Q → R e P Q

def Rel.Symmetric (R : Rel) : Prop :=
  ∀ {e P Q}, R e P Q → R e Q P

def Rel.comp (R S : Rel) : Rel :=
  fun e P Q => ∃ M, R e P M ∧ S e M Q

structure IsSimulation (th : Theory) (R : Rel) : Prop where
  settles : R.Settles
  answers {e P Q} : R e P Q → Answers th R e P Q

def Bisim (th : Theory) : Rel :=
  fun e P Q => ∃ R : Rel, IsSimulation th R ∧ R.Symmetric ∧ R e P Q

/-- `P` can take a step with this label, which leaves the environment in this situation. -/
inductive Fires (th : Theory) (P : Proc) : Act → Situation → Prop where
  | action {α} : α ≠ timeout → Fires th P α none
  | timeout {X} : Ready th P X → Fires th P timeout (some X)

/-- `Q` matches each first step of `P` by one step. -/
def FirstSteps (th : Theory) (R : Rel) (P Q : Proc) : Prop :=
  ∀ {α e P'}, Fires th P α e → Step P α P' → ∃ Q', Step Q α Q' ∧ R e P' Q'

def Rooted (th : Theory) (P Q : Proc) : Prop :=
  FirstSteps th (Bisim th) P Q ∧ FirstSteps th (Bisim th) Q P

variable {th : Theory} {R S : Rel} {e : Situation} {P Q M : Proc} {X : ActionSet}

/-! ## Paths -/

theorem Path.trans (h : Path th P M) (h' : Path th M Q) : Path th P Q := by
  induction h with
  | refl => exact h'
  | step elides step _ ih => exact .step elides step (ih h')

theorem Path.single (elides : th.elides tau) (step : Step P tau Q) : Path th P Q :=
  .step elides step .refl

theorem Path.eq_of_stable (h : Path th P Q) (stable : Stable P) : Q = P := by
  cases h with
  | refl => rfl
  | step _ step => exact (stable _ step).elim

theorem Path.map (f : Proc → Proc) (lifts : ∀ {P P'}, Step P tau P' → Step (f P) tau (f P'))
    (h : Path th P Q) : Path th (f P) (f Q) := by
  induction h with
  | refl => exact .refl
  | step elides step _ ih => exact .step elides (lifts step) ih

theorem Waits.mono {mid goal mid' goal' : Proc → Prop} (h : Waits th X mid goal Q)
    (onMid : ∀ Q, mid Q → mid' Q) (onGoal : ∀ Q, goal Q → goal' Q) : Waits th X mid' goal' Q := by
  induction h with
  | last path m ready step g => exact .last path (onMid _ m) ready step (onGoal _ g)
  | more elides path m ready step m' _ ih =>
    exact .more elides path (onMid _ m) ready step (onMid _ m') ih

theorem Waits.prepend {mid goal} (h : Waits th X mid goal M) (path : Path th Q M) :
    Waits th X mid goal Q := by
  cases h with
  | last rest m ready step g => exact .last (path.trans rest) m ready step g
  | more elides rest m ready step m' h => exact .more elides (path.trans rest) m ready step m' h

theorem Waits.append {mid halfway goal} (elides : th.elides timeout) (h : Waits th X mid halfway Q)
    (rest : ∀ M, halfway M → mid M ∧ Waits th X mid goal M) : Waits th X mid goal Q := by
  induction h with
  | last path m ready step g =>
    rcases step with step | ⟨_, rfl⟩
    · exact .more elides path m ready step (rest _ g).1 (rest _ g).2
    · exact (rest _ g).2.prepend path
  | more _ path m ready step m' _ ih => exact .more elides path m ready step m' ih

/-! ## Answers -/

theorem OffersNoMore.stable (h : OffersNoMore e Q P) (stable : Stable P) : Stable Q :=
  fun _ step => (h _ _ allowed_tau step).elim stable

theorem OffersNoMore.idles (h : OffersNoMore none Q P) (idles : Idles P X) : Idles Q X := by
  intro α Q' step
  by_cases isTimeout : α = timeout
  · simp [isTimeout]
  · exact (h α Q' isTimeout step).elim (idles α)

theorem OffersNoMore.ready (h : OffersNoMore none Q P) (ready : Ready th P X) : Ready th Q X :=
  fun environments => h.idles (ready environments)

theorem OffersNoMore.settle (h : OffersNoMore none Q P) (e) : OffersNoMore e Q P :=
  fun α Q' allowed => h α Q' allowed.ne_timeout

theorem Answers.mono (h : Answers th R e P Q) (le : ∀ e P Q, R e P Q → S e P Q) :
    Answers th S e P Q where
  step allowed step := by have := h.step allowed step; grind
  timeout pair ready step := (h.timeout pair ready step).mono (le _ _) (le _ _)
  stable stable := by have := h.stable stable; grind
  trigger triple ready := by have := h.trigger triple ready; grind

theorem Answers.prepend (h : Answers th R e P M) (path : Path th Q M) : Answers th R e P Q where
  step allowed step :=
    have ⟨Q₁, Q₂, rest, h⟩ := h.step allowed step
    ⟨Q₁, Q₂, path.trans rest, h⟩
  timeout pair ready step := (h.timeout pair ready step).prepend path
  stable stable := (h.stable stable).imp fun _ => .imp_left path.trans
  trigger triple ready := (h.trigger triple ready).imp fun _ => .imp_left path.trans

/-- Lemma `lem:obvious`, part 4: where `P` may time out, `Q` reaches a state that may too. -/
theorem Answers.wake (h : Answers th R none P Q) (related : R none P Q) (ready : Ready th P X) :
    ∃ Q₀, Path th Q Q₀ ∧ R none P Q₀ ∧ Ready th Q₀ X := by
  by_cases environments : th.hasEnvironments
  · obtain ⟨Q₀, path, related, offers⟩ := h.stable (ready environments).stable
    exact ⟨Q₀, path, related, offers.ready ready⟩
  · exact ⟨Q, .refl, related, (absurd · environments)⟩

/-- The clauses for a pair imply those for its triples. -/
theorem Answers.settle (h : Answers th R none P Q) (settles : R.Settles) (related : R none P Q) :
    ∀ e, Answers th R e P Q
  | none => h
  | some _ => {
    step := fun allowed step =>
      have ⟨Q₁, Q₂, path, before, step, next⟩ := h.step allowed.ne_timeout step
      ⟨Q₁, Q₂, path, settles _ before, step, settles _ (after_none ▸ next)⟩
    timeout := nofun
    stable := fun stable =>
      have ⟨Q₀, path, related, offers⟩ := h.stable stable
      ⟨Q₀, path, settles _ related, offers.settle _⟩
    trigger := fun _ => h.wake related }

theorem FirstSteps.offersNoMore (h : FirstSteps th R Q P) : OffersNoMore none Q P :=
  fun _ _ allowed step => (h (.action allowed) step).imp fun _ => And.left

theorem FirstSteps.answers (h : FirstSteps th R P Q) (offers : OffersNoMore none Q P)
    (settles : R.Settles) (related : R none P Q) (e) : Answers th R e P Q := by
  refine Answers.settle ⟨?_, ?_, ?_, nofun⟩ settles related e
  · intro α P' allowed step
    obtain ⟨Q', step, next⟩ := h (.action allowed) step
    exact ⟨Q, Q', .refl, related, .inl step, settles _ next⟩
  · intro X P' _ ready step
    obtain ⟨Q', step, next⟩ := h (.timeout ready) step
    exact .last .refl (settles _ related) (offers.ready ready) (.inl step) next
  · exact fun _ => ⟨Q, .refl, related, offers⟩

/-! ## Simulations compose -/

theorem IsSimulation.follow (sim : IsSimulation th R) {P'} (path : Path th P P') (h : R e P Q) :
    ∃ Q', Path th Q Q' ∧ R e P' Q' := by
  induction path generalizing Q with
  | refl => exact ⟨Q, .refl, h⟩
  | step elides step _ ih =>
    obtain ⟨Q₁, Q₂, path, _, step, next⟩ := (sim.answers h).step allowed_tau step
    obtain ⟨Q', rest, h⟩ := ih (after_tau ▸ next)
    rcases step with step | ⟨_, rfl⟩
    · exact ⟨Q', path.trans (.step elides step rest), h⟩
    · exact ⟨Q', path.trans rest, h⟩

/-- A simulation answers a whole path of time-outs. -/
theorem IsSimulation.waits (sim : IsSimulation th R) {mid goal} (waits : Waits th X mid goal P)
    (h : R (some X) P Q) :
    Waits th X (fun Q => ∃ P, mid P ∧ R (some X) P Q)
        (fun Q => ∃ P, goal P ∧ R (some X) P Q) Q := by
  induction waits generalizing Q with
  | last path m ready step g =>
    obtain ⟨Q₁, path₁, h⟩ := sim.follow path h
    obtain ⟨Q₂, path₂, h, ready₂⟩ := (sim.answers h).trigger rfl ready
    refine .prepend ?_ (path₁.trans path₂)
    rcases step with step | ⟨elides, rfl⟩
    · exact ((sim.answers h).timeout rfl ready step).mono (fun _ => (⟨_, m, ·⟩)) fun _ =>
        (⟨_, g, ·⟩)
    · exact .last .refl ⟨_, m, sim.settles _ h⟩ ready₂ (.inr ⟨elides, rfl⟩) ⟨_, g, sim.settles _ h⟩
  | more elides path m ready step m' _ ih =>
    obtain ⟨Q₁, path₁, h⟩ := sim.follow path h
    obtain ⟨Q₂, path₂, h, _⟩ := (sim.answers h).trigger rfl ready
    have first := ((sim.answers h).timeout rfl ready step).prepend (path₁.trans path₂)
    exact .append elides (first.mono (fun _ => (⟨_, m, ·⟩)) fun _ => id)
      fun _ h => ⟨⟨_, m', h⟩, ih h⟩

theorem Answers.comp (h : Answers th R e P M) (sim : IsSimulation th S) (related : S e M Q) :
    Answers th (R.comp S) e P Q where
  step {α _} allowed step := by
    obtain ⟨M₁, M₂, pathM, before, step, next⟩ := h.step allowed step
    obtain ⟨Q₀, path, related⟩ := sim.follow pathM related
    rcases step with step | ⟨elides, rfl⟩
    · obtain ⟨Q₁, Q₂, rest, before', step, next'⟩ := (sim.answers related).step allowed step
      exact ⟨Q₁, Q₂, path.trans rest, ⟨_, before, before'⟩, step, _, next, next'⟩
    · have : α = tau := by have := allowed.ne_timeout; cases α <;> simp_all
      exact ⟨Q₀, Q₀, path, ⟨_, before, related⟩, .inr ⟨elides, rfl⟩, _, next, by simpa [this]⟩
  timeout pair ready step :=
    sim.waits (h.timeout pair ready step) (sim.settles _ (pair ▸ related))
  stable stable := by
    obtain ⟨M₀, path, before, offers⟩ := h.stable stable
    obtain ⟨Q₁, path, related⟩ := sim.follow path related
    obtain ⟨Q₀, rest, related, offers'⟩ := (sim.answers related).stable (offers.stable stable)
    exact ⟨Q₀, path.trans rest, ⟨_, before, related⟩,
      fun α Q' allowed step => (offers' α Q' allowed step).elim (offers α · allowed)⟩
  trigger {X} triple ready := by
    subst triple
    obtain ⟨M₀, path, pair, ready⟩ := h.trigger rfl ready
    obtain ⟨Q₁, path, related⟩ := sim.follow path related
    obtain ⟨Q₀, rest, related, ready⟩ := (sim.answers related).trigger rfl ready
    exact ⟨Q₀, path.trans rest, ⟨_, pair, related⟩, ready⟩

theorem Rel.Settles.comp (h : R.Settles) (h' : S.Settles) : (R.comp S).Settles :=
  fun e ⟨M, left, right⟩ => ⟨M, h e left, h' e right⟩

theorem IsSimulation.comp (h : IsSimulation th R) (h' : IsSimulation th S) :
    IsSimulation th (R.comp S) :=
  ⟨Rel.Settles.comp h.settles h'.settles, fun ⟨_, left, right⟩ => (h.answers left).comp h' right⟩

end Ccsp

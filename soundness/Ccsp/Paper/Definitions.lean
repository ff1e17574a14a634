import Ccsp.Paper.Equivalence

/-!
# The one bisimulation is the paper's

`equal_iff` shows that `Rooted` is `Equal`, in each theory. So the results about `Rooted` are
results about the definitions in `Spec/Bisimilarity.lean`.

From the paper's clauses to ours, the work is Lemma `lem:obvious`. The other way round, it is
Section 2.2's remark that Clause 2.d is needed only for pairs.
-/

namespace Ccsp

open Act

variable {th : Theory} {P Q : Proc} {X : ActionSet}

theorem Path.silently (h : Path th P Q) : Silently P Q := by
  induction h with
  | refl => exact .refl
  | step _ step _ ih => exact .step step ih

theorem Silently.path (h : Silently P Q) (elides : th.elides tau) : Path th P Q := by
  induction h with
  | refl => exact .refl
  | step step _ ih => exact .step elides step ih

theorem Silently.eq_of_stable (h : Silently P Q) (stable : Stable P) : Q = P :=
  (h.path (th := .reactive) rfl).eq_of_stable stable

theorem mayStep_iff {α} (elides : th.elides tau) (h : α ≠ timeout) :
    MayStep th P α Q ↔ OptionalStep P α Q := by
  cases α <;> grind [MayStep, OptionalStep]

def Relation.rel (R : Relation) : Rel
  | none, P, Q => R.pair P Q
  | some X, P, Q => R.triple P X Q

def Rel.relation (R : Rel) : Relation :=
  ⟨R none, fun P X Q => R (some X) P Q⟩

theorem Relation.Symmetric.rel {R : Relation} (h : R.Symmetric) : R.rel.Symmetric
  | none, _, _ => h.1 _ _
  | some _, _, _ => h.2 _ _ _

theorem Bisim.relation_symmetric : (Bisim th).relation.Symmetric :=
  ⟨fun _ _ => Bisim.symm, fun _ _ _ => Bisim.symm⟩

/-! ## From the paper's clauses to `Answers` -/

/-- The clauses for actions and for stability, which Definitions 1 and 3 share. -/
structure IsBranching (R : Rel) : Prop where
  symm : R.Symmetric
  step {e P Q α P'} : R e P Q → Allowed e α → Step P α P' →
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ R e P Q₁ ∧ OptionalStep Q₁ α Q₂ ∧ R (after e α) P' Q₂
  stable {e P Q} : R e P Q → Stable P → ∃ Q₀, Silently Q Q₀ ∧ Stable Q₀

/-- Lemma `lem:obvious`, part 1. -/
theorem IsBranching.silently {R e Q'} (b : IsBranching R) (h : R e P Q) (stable : Stable P)
    (path : Silently Q Q') : R e P Q' := by
  induction path with
  | refl => exact h
  | step step _ ih =>
    obtain ⟨P₁, P₂, path, _, step, next⟩ := b.step (b.symm h) allowed_tau step
    cases path.eq_of_stable stable
    rcases step with step | ⟨_, rfl⟩
    · exact (stable _ step).elim
    · exact ih (b.symm (by simpa using next))

/-- Lemma `lem:obvious`, part 2. -/
theorem IsBranching.comes_to_rest {R e} (b : IsBranching R) (h : R e P Q) (stable : Stable P) :
    ∃ Q₀, Silently Q Q₀ ∧ R e P Q₀ ∧ OffersNoMore e Q₀ P := by
  obtain ⟨Q₀, path, stable₀⟩ := b.stable h stable
  have h := b.silently h stable path
  refine ⟨Q₀, path, h, fun α Q' allowed step => ?_⟩
  obtain ⟨P₁, P₂, path, _, answer, _⟩ := b.step (b.symm h) allowed step
  cases path.eq_of_stable stable
  rcases answer with answer | ⟨rfl, _⟩
  · exact ⟨_, answer⟩
  · exact (stable₀ _ step).elim

theorem IsBranching.answers {R e} (b : IsBranching R) (elides : th.elides tau) (h : R e P Q)
    (onTimeout : ∀ {X P'}, e = none → Ready th P X → Step P timeout P' →
      Waits th X (R (some X) P) (R (some X) P') Q)
    (onTrigger : ∀ {X}, e = some X → Ready th P X → ∃ Q₀, Path th Q Q₀ ∧ R none P Q₀ ∧
      Ready th Q₀ X) :
    Answers th R e P Q where
  step allowed step :=
    have ⟨Q₁, Q₂, path, before, step, next⟩ := b.step h allowed step
    ⟨Q₁, Q₂, path.path elides, before, (mayStep_iff elides allowed.ne_timeout).mpr step, next⟩
  timeout := onTimeout
  stable stable := (b.comes_to_rest h stable).imp fun _ => .imp_left (·.path elides)
  trigger := onTrigger

theorem BranchingClauses.isBranching {R} (c : BranchingClauses R) : IsBranching R.rel where
  symm := c.symmetric.rel
  step {e P Q α P'} h allowed step := by
    match e, α, allowed with
    | none, α, allowed => have := c.clause1a h step allowed; grind [after_none, Relation.rel]
    | some X, tau, _ => have := c.clause2a h step; grind [after_tau, Relation.rel]
    | some X, visible a, allowed =>
      obtain ⟨Q₁, Q₂, path, step, before, next⟩ := c.clause2b h step (by simpa using allowed)
      exact ⟨Q₁, Q₂, path, before, .inl step, next⟩
    | some X, timeout, allowed => simp at allowed
  stable {e _ _} h := match e with
    | none => c.clause2e (c.clause1b h fun _ => False)
    | some _ => c.clause2e h

/-- Lemma `lem:obvious`, part 4. -/
theorem BranchingClauses.wake {R} (c : BranchingClauses R) (elides : th.elides tau)
    (h : R.triple P X Q) (idles : Idles P X) : ∃ Q₀, Path th Q Q₀ ∧ R.pair P Q₀ ∧ Idles Q₀ X := by
  obtain ⟨Q₁, path, h⟩ := c.clause2c h idles
  obtain ⟨Q₀, rest, h, offers⟩ := c.isBranching.comes_to_rest (e := none) h idles.stable
  exact ⟨Q₀, (path.path elides).trans (rest.path elides), h, offers.idles idles⟩

theorem BranchingClauses.bisim {R e} (c : BranchingClauses R) (elides : th.elides tau)
    (environments : th.hasEnvironments)
    (clause2d : ∀ {P X Q P'}, R.triple P X Q → Idles P X → Step P timeout P' →
      Waits th X (R.triple P X) (R.triple P' X) Q) (h : R.rel e P Q) : Bisim th e P Q := by
  refine ⟨R.rel, ⟨?_, fun h => c.isBranching.answers elides h ?_ ?_⟩, c.symmetric.rel, h⟩
  · exact fun | none, h => h | some X, h => c.clause1b h X
  · rintro X P' rfl ready step
    exact clause2d (c.clause1b h X) (ready environments) step
  · rintro X rfl ready
    obtain ⟨Q₀, path, h, idles⟩ := c.wake elides h (ready environments)
    exact ⟨Q₀, path, h, fun _ => idles⟩

theorem TimeoutPath.first {even odd goal} (h : TimeoutPath even odd goal Q) : even Q := by
  cases h <;> assumption

theorem TimeoutPath.waits {mid odd goal} (h : TimeoutPath mid odd goal Q)
    (elidesTau : th.elides tau)
    (elides : th.elides timeout)
    (atOdd : ∀ {Q₀ Q₁}, mid Q₀ → Silently Q₀ Q₁ → odd Q₁ → mid Q₁ ∧ Ready th Q₁ X) :
    Waits th X mid goal Q := by
  induction h with
  | last m path o step g =>
    have ⟨m, ready⟩ := atOdd m path o
    exact .last (path.path elidesTau) m ready (step.imp_right (⟨elides, ·.symm⟩)) g
  | more m path o step rest ih =>
    have ⟨m, ready⟩ := atOdd m path o
    exact .more elides (path.path elidesTau) m ready step rest.first ih

theorem IsReactiveBisimulation.bisim {R e} (c : IsReactiveBisimulation R) (h : R.rel e P Q) :
    Bisim .reactive e P Q := by
  refine c.toBranchingClauses.bisim rfl rfl (fun {_ X _ _} h idles step => ?_) h
  exact (c.clause2d h idles step).waits rfl rfl fun h path idles' =>
    ⟨c.isBranching.silently (e := some X) h idles.stable path, fun _ => idles'⟩

theorem IsConcreteBisimulation.bisim {R e} (c : IsConcreteBisimulation R) (h : R.rel e P Q) :
    Bisim .concrete e P Q := by
  refine c.toBranchingClauses.bisim rfl rfl (fun {_ X _ _} h idles step => ?_) h
  obtain ⟨Q₀, path, h, idles₀⟩ := c.wake (th := .concrete) rfl h idles
  obtain ⟨Q₁, Q₂, rest, step, next⟩ := c.clause2d (c.clause1b h X) idles step
  cases rest.eq_of_stable idles₀.stable
  exact .last path (c.clause1b h X) (fun _ => idles₀) (.inl step) next

theorem IsTBranchingBisimulation.bisim {R e} (c : IsTBranchingBisimulation R) (h : R P Q) :
    Bisim .tbranching e P Q := by
  have b : IsBranching fun _ => R :=
    ⟨c.symmetric, fun h allowed step => by have := c.clause1 h step allowed.ne_timeout; grind,
      c.clause3⟩
  refine ⟨fun _ => R, ⟨fun _ => id, fun h => b.answers rfl h ?_ ?_⟩, c.symmetric, h⟩
  · exact fun _ _ step => (c.clause2 h step).waits rfl rfl fun _ _ h => ⟨h, nofun⟩
  · exact fun _ _ => ⟨_, .refl, h, nofun⟩

/-! ## From `Answers` to the paper's clauses -/

theorem Bisim.waits {P'} (h : Bisim th (some X) P Q) (ready : Ready th P X)
    (step : Step P timeout P') :
    Waits th X (Bisim th (some X) P) (Bisim th (some X) P') Q :=
  have ⟨_, path, h, _⟩ := h.answers.trigger rfl ready
  (h.answers.timeout rfl ready step).prepend path

theorem Waits.timeoutPath {mid odd goal : Proc → Prop} (h : Waits th X mid goal Q) (first : mid Q)
    (atOdd : ∀ {Q}, mid Q → Ready th Q X → odd Q) : TimeoutPath mid odd goal Q := by
  induction h with
  | last path m ready step g =>
    exact .last first path.silently (atOdd m ready) (step.imp_right (·.2.symm)) g
  | more _ path m ready step m' _ ih => exact .more first path.silently (atOdd m ready) step (ih m')

theorem Bisim.step_clause {e α P'} (h : Bisim th e P Q) (allowed : Allowed e α) (step : Step P α P')
    (elides : th.elides tau) :
    ∃ Q₁ Q₂, Silently Q Q₁ ∧ OptionalStep Q₁ α Q₂ ∧ Bisim th e P Q₁ ∧ Bisim th (after e α) P' Q₂ :=
  have ⟨Q₁, Q₂, path, before, step, next⟩ := h.answers.step allowed step
  ⟨Q₁, Q₂, path.silently, (mayStep_iff elides allowed.ne_timeout).mp step, before, next⟩

theorem Bisim.stable_clause {e} (h : Bisim th e P Q) (stable : Stable P) :
    ∃ Q₀, Silently Q Q₀ ∧ Stable Q₀ :=
  have ⟨Q₀, path, _, offers⟩ := h.answers.stable stable
  ⟨Q₀, path.silently, offers.stable stable⟩

theorem Bisim.branchingClauses (elides : th.elides tau) : BranchingClauses (Bisim th).relation where
  symmetric := Bisim.relation_symmetric
  clause1a h step allowed := by simpa [Rel.relation] using Bisim.step_clause h allowed step elides
  clause1b h _ := Bisim.settle h _
  clause2a h step := by simpa [Rel.relation] using Bisim.step_clause h allowed_tau step elides
  clause2b h step allowed := by
    simpa [Rel.relation, OptionalStep] using Bisim.step_clause h (by simpa) step elides
  clause2c h idles :=
    have ⟨Q₀, path, h, _⟩ := (Bisim.answers h).trigger rfl fun _ => idles
    ⟨Q₀, path.silently, h⟩
  clause2e := Bisim.stable_clause

theorem bisimilarity_eq {Is : Relation → Prop} (sound : Is (Bisim th).relation)
    (complete : ∀ {R e P Q}, Is R → R.rel e P Q → Bisim th e P Q) :
    bisimilarity Is = (Bisim th).relation := by
  simp only [bisimilarity, Rel.relation, Relation.mk.injEq]
  constructor
  · ext P Q; exact ⟨fun ⟨_, c, h⟩ => complete (e := none) c h, (⟨_, sound, ·⟩)⟩
  · ext P X Q; exact ⟨fun ⟨_, c, h⟩ => complete (e := some X) c h, (⟨_, sound, ·⟩)⟩

theorem reactive_eq : bisimilarity IsReactiveBisimulation = (Bisim .reactive).relation :=
  bisimilarity_eq
    ⟨Bisim.branchingClauses rfl, fun h idles step =>
      (Bisim.waits h (fun _ => idles) step).timeoutPath h fun _ ready => ready rfl⟩
    IsReactiveBisimulation.bisim

theorem concrete_eq : bisimilarity IsConcreteBisimulation = (Bisim .concrete).relation := by
  refine bisimilarity_eq ⟨Bisim.branchingClauses rfl, fun h idles step => ?_⟩
    IsConcreteBisimulation.bisim
  cases Bisim.waits h (fun _ => idles) step with
  | last path _ _ step next => exact ⟨_, _, path.silently, step.resolve_right (nomatch ·.1), next⟩
  | more elides => contradiction

theorem tbranching_iff : TBranchingBisimilar P Q ↔ Bisim .tbranching none P Q := by
  refine ⟨fun ⟨_, c, h⟩ => c.bisim h, (⟨Bisim .tbranching none, ⟨Bisim.symm, ?_, ?_, ?_⟩, ·⟩)⟩
  · exact fun h step allowed => by simpa using Bisim.step_clause h allowed step rfl
  · intro P Q P' h step
    have pair {X P} Q (h : Bisim .tbranching (some X) P Q) := h.pair_of_no_environments (by decide)
    have waits := h.answers.timeout (X := fun _ => False) rfl nofun step
    exact (waits.mono pair pair).timeoutPath h fun h _ => h
  · exact Bisim.stable_clause

/-! ## The rooted relations -/

theorem rooted_iff (environments : th.hasEnvironments) :
    (bisimilarity (IsRootedBisimulation (Bisim th).relation)).pair P Q ↔ Rooted th P Q := by
  constructor
  · rintro ⟨R, c, h⟩
    have half {P Q} (h : R.pair P Q) : FirstSteps th (Bisim th) P Q := by
      rintro α e P' (allowed | ready) step
      · exact c.clause1a h step allowed
      · exact c.clause2d (c.clause1b h _) (ready environments) step
    exact ⟨half h, half (c.symmetric.1 _ _ h)⟩
  · refine (⟨⟨Rooted th, fun P _ Q => Rooted th P Q⟩, ?_, ·⟩)
    exact {
      symmetric := ⟨fun _ _ => Rooted.symm, fun _ _ _ => Rooted.symm⟩
      clause1a := fun h step allowed => h.1 (.action allowed) step
      clause1b := fun h _ => h
      clause2a := fun h step =>
        (h.1 (.action (by simp)) step).imp fun _ => .imp_right (Bisim.settle · _)
      clause2b := fun h step _ => h.1 (.action (by simp)) step
      clause2c := fun h _ => h
      clause2d := fun h idles step => h.1 (.timeout fun _ => idles) step }

theorem IsStrongReactiveBisimulation.bisim {R e} (c : IsStrongReactiveBisimulation R)
    (h : R.rel e P Q) : Bisim .strongReactive e P Q := by
  have onStep {e P Q α P'} (h : R.rel e P Q) (allowed : Allowed e α) (step : Step P α P') :
      ∃ Q', Step Q α Q' ∧ R.rel (after e α) P' Q' := by
    match e, α with
    | none, tau => exact c.clause1a h step
    | some X, tau => exact c.clause2a h step
    | none, visible a => exact c.clause2b (c.clause1b h fun _ => True) step trivial
    | some X, visible a => exact c.clause2b h step (by simpa using allowed)
    | _, timeout => exact absurd rfl allowed.ne_timeout
  have offers {e P Q} (h : R.rel e P Q) : OffersNoMore e Q P :=
    fun _ _ allowed step => (onStep (c.symmetric.rel h) allowed step).imp fun _ => And.left
  refine ⟨R.rel, ⟨?_, fun {e P Q} h => ⟨?_, ?_, ?_, ?_⟩⟩, c.symmetric.rel, h⟩
  · exact fun | none, h => h | some X, h => c.clause1b h X
  · intro α P' allowed step
    obtain ⟨Q', step, next⟩ := onStep h allowed step
    exact ⟨Q, Q', .refl, h, .inl step, next⟩
  · rintro X P' rfl ready step
    obtain ⟨Q', step, next⟩ := c.clause2d (c.clause1b h X) (ready rfl) step
    exact .last .refl (c.clause1b h X) ((offers h).ready ready) (.inl step) next
  · exact fun _ => ⟨Q, .refl, h, offers h⟩
  · rintro X rfl ready
    have pair : R.rel none P Q := c.clause2c h (ready rfl)
    exact ⟨Q, .refl, pair, (offers pair).ready ready⟩

theorem strongReactive_keeps (α) : ¬Theory.strongReactive.elides α := by cases α <;> nofun

theorem strongReactive_eq :
    bisimilarity IsStrongReactiveBisimulation = (Bisim .strongReactive).relation := by
  have onStep {e P Q α P'} (h : Bisim .strongReactive e P Q) (allowed : Allowed e α)
      (step : Step P α P') : ∃ Q', Step Q α Q' ∧ Bisim .strongReactive (after e α) P' Q' := by
    obtain ⟨Q₁, Q₂, path, _, step, next⟩ := h.answers.step allowed step
    cases path.eq_of_not_elides (strongReactive_keeps _)
    exact ⟨Q₂, step.resolve_right (strongReactive_keeps _ ·.1), next⟩
  have trigger {P X Q} (h : Bisim .strongReactive (some X) P Q) (idles : Idles P X) :
      Bisim .strongReactive none P Q := by
    obtain ⟨Q₀, path, h, _⟩ := h.answers.trigger rfl fun _ => idles
    exact path.eq_of_not_elides (strongReactive_keeps _) ▸ h
  exact bisimilarity_eq (complete := IsStrongReactiveBisimulation.bisim) {
    symmetric := Bisim.relation_symmetric
    clause1a := fun h => onStep h allowed_tau
    clause1b := fun h _ => Bisim.settle h _
    clause2a := fun h => onStep h allowed_tau
    clause2b := fun h step allowed => onStep h (by simpa) step
    clause2c := trigger
    clause2d := fun h idles =>
      ((trigger h idles).rooted strongReactive_keeps).1 (.timeout fun _ => idles) }

theorem equal_iff : Equal th P Q ↔ Rooted th P Q := by
  cases th with
  | reactive => rw [Equal, reactive_eq, rooted_iff rfl]
  | concrete => rw [Equal, concrete_eq, rooted_iff rfl]
  | strongReactive =>
    rw [Equal, strongReactive_eq]
    exact ⟨(Bisim.rooted · strongReactive_keeps), Rooted.bisim⟩
  | strong => exact ⟨fun ⟨_, c, h⟩ => c.rooted h, (⟨_, Strong.isBisimulation, ·⟩)⟩
  | tbranching =>
    constructor
    · rintro ⟨R, c, h⟩
      have half {P Q} (h : R P Q) : FirstSteps .tbranching (Bisim .tbranching) P Q := fun _ step =>
        (c.clause1 h step).imp fun _ => .imp_right fun h => (tbranching_iff.mp h).settle _
      exact ⟨half h, half (c.symmetric h)⟩
    · refine (⟨Rooted .tbranching, ⟨Rooted.symm, fun {P _ α _} h step => ?_⟩, ·⟩)
      obtain ⟨e, fires⟩ := fires_without_environments (th := .tbranching) (by decide) P α
      exact (h.1 fires step).imp fun _ => .imp_right fun h =>
        tbranching_iff.mpr (h.pair_of_no_environments (by decide))

/-- Each of the five relations is an equivalence. -/
theorem equal_equivalence (th : Theory) : Equivalence (Equal th) where
  refl _ := equal_iff.mpr .refl
  symm h := equal_iff.mpr (equal_iff.mp h).symm
  trans h h' := equal_iff.mpr ((equal_iff.mp h).trans (equal_iff.mp h'))

end Ccsp

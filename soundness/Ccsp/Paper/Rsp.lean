import Ccsp.Paper.Congruence

/-!
# Proposition `prop:rsp`

A guarded specification has at most one solution.

Take two solutions, and all pairs of expressions that differ only in having the one or the other in
some places. If each such place lies under a guard, the two expressions take the same steps until a
guard is passed. After that, unfolding the equations puts each place under a guard again, up to the
rooted relation. So these pairs, with bisimilarity on both sides, are a bisimulation.

This is RSP as the kernel has it, which is more than the paper's. The guards depend on the theory,
`hide` may stand over a closed part, and the equations may be infinitely many.
-/

namespace Ccsp

open Proc Act

/-- `Guarded th exposed depth E` is about the variables of the specification that is `depth` levels
up. None of them lies under `hide`, and each `x_i` that is under no guard has `exposed i`. A guard
is a prefix that the theory cannot elide. -/
inductive Guarded (th : Theory) : (Nat → Prop) → Nat → Proc → Prop where
  | closed {exposed depth P} : P.Valid 0 → Guarded th exposed depth P
  | bound {exposed : Nat → Prop} {depth up index} : (up = depth → exposed index) →
      Guarded th exposed depth (bound up index)
  | guard {exposed depth α P} : ¬th.elides α → Guarded th (fun _ => True) depth P →
      Guarded th exposed depth (pre α P)
  | pre {exposed depth α P} : Guarded th exposed depth P → Guarded th exposed depth (pre α P)
  | sum {exposed depth P Q} : Guarded th exposed depth P → Guarded th exposed depth Q →
      Guarded th exposed depth (sum P Q)
  | par {exposed depth S P Q} : Guarded th exposed depth P → Guarded th exposed depth Q →
      Guarded th exposed depth (par S P Q)
  | rename {exposed depth R P} : Guarded th exposed depth P → Guarded th exposed depth (rename R P)
  | recursion {exposed depth S index} : (∀ i, Guarded th exposed (depth + 1) (S i)) →
      Guarded th exposed depth (recursion S index)

/-- Expressions that are the same, except in places where `hole` relates them. No such place lies
under `hide`. If the flag is false, each lies under a guard. -/
inductive Alike (th : Theory) (hole : Proc → Proc → Prop) : Bool → Proc → Proc → Prop where
  | hole {P Q} : hole P Q → Alike th hole true P Q
  | closed {b P} : P.Valid 0 → Alike th hole b P P
  | bound {b up index} : Alike th hole b (bound up index) (bound up index)
  | guard {b α P Q} : ¬th.elides α → Alike th hole true P Q → Alike th hole b (pre α P) (pre α Q)
  | pre {b α P Q} : Alike th hole b P Q → Alike th hole b (pre α P) (pre α Q)
  | sum {b P Q P' Q'} : Alike th hole b P P' → Alike th hole b Q Q' →
      Alike th hole b (sum P Q) (sum P' Q')
  | par {b S P Q P' Q'} : Alike th hole b P P' → Alike th hole b Q Q' →
      Alike th hole b (par S P Q) (par S P' Q')
  | rename {b R P Q} : Alike th hole b P Q → Alike th hole b (rename R P) (rename R Q)
  | recursion {b S S' index} : (∀ i, Alike th hole b (S i) (S' i)) →
      Alike th hole b (recursion S index) (recursion S' index)

variable {th : Theory} {hole : Proc → Proc → Prop} {b : Bool} {e : Situation} {P Q M P' : Proc}
  {α : Act}

namespace Alike

theorem symm (symmetric : ∀ {P Q}, hole P Q → hole Q P) (h : Alike th hole b P Q) :
    Alike th hole b Q P := by
  induction h with
  | hole h => exact .hole (symmetric h)
  | closed h => exact .closed h
  | bound => exact .bound
  | guard h _ ih => exact .guard h ih
  | pre _ ih => exact .pre ih
  | sum _ _ ih ih' => exact .sum ih ih'
  | par _ _ ih ih' => exact .par ih ih'
  | rename _ ih => exact .rename ih
  | recursion _ ih => exact .recursion ih

theorem weaken (h : Alike th hole b P Q) {b'} (le : b = true → b' = true) :
    Alike th hole b' P Q := by
  induction h with
  | hole h => exact le rfl ▸ .hole h
  | closed h => exact .closed h
  | bound => exact .bound
  | guard guard h => exact .guard guard h
  | pre _ ih => exact .pre (ih le)
  | sum _ _ ih ih' => exact .sum (ih le) (ih' le)
  | par _ _ ih ih' => exact .par (ih le) (ih' le)
  | rename _ ih => exact .rename (ih le)
  | recursion _ ih => exact .recursion (ih · le)

theorem subst (closed : ∀ {P Q}, hole P Q → P.Valid 0 ∧ Q.Valid 0) (h : Alike th hole b P Q) {f g}
    (values : ∀ i, Alike th hole false (f i) (g i)) (depth) :
    Alike th hole b (P.subst f depth) (Q.subst g depth) := by
  induction h generalizing depth with
  | hole h => rw [(closed h).1.subst_closed, (closed h).2.subst_closed]; exact .hole h
  | closed h => rw [h.subst_closed, h.subst_closed]; exact .closed h
  | bound => simp only [Proc.subst]; split; exact (values _).weaken nofun; exact .bound
  | guard guard _ ih => exact .guard guard (ih _)
  | pre _ ih => exact .pre (ih _)
  | sum _ _ ih ih' => exact .sum (ih _) (ih' _)
  | par _ _ ih ih' => exact .par (ih _) (ih' _)
  | rename _ ih => exact .rename (ih _)
  | recursion _ ih => exact .recursion fun i => ih i _

/-- Lemma `lem:guarded`: the two take the same steps, and only a guard exposes a hole. -/
theorem step (closed : ∀ {P Q}, hole P Q → P.Valid 0 ∧ Q.Valid 0) (h : Alike th hole false P Q)
    (step : Step P α P') : ∃ Q', Step Q α Q' ∧ Alike th hole (!th.elides α) P' Q' := by
  have same {P α P'} (valid : P.Valid 0) (step : Derives Idles P α P') :
      ∃ Q', Step P α Q' ∧ Alike th hole (!th.elides α) P' Q' :=
    ⟨_, step.step, .closed (step.step.valid valid)⟩
  rw [step_eq] at step same ⊢
  induction step generalizing Q with
  | pre =>
    cases h with
    | closed valid => exact same valid .pre
    | guard guard h => exact ⟨_, .pre, h.weaken (by simpa using guard)⟩
    | pre h => exact ⟨_, .pre, h.weaken nofun⟩
  | sumLeft step ih =>
    cases h with
    | closed valid => exact same valid (.sumLeft step)
    | sum h _ => exact (ih h).imp fun _ => .imp_left .sumLeft
  | sumRight step ih =>
    cases h with
    | closed valid => exact same valid (.sumRight step)
    | sum _ h => exact (ih h).imp fun _ => .imp_left .sumRight
  | renameVisible step image ih =>
    cases h with
    | closed valid => exact same valid (.renameVisible step image)
    | rename h =>
      obtain ⟨_, step, h⟩ := ih h
      exact ⟨_, .renameVisible step image, .rename (by simpa using h)⟩
  | renameTau step ih =>
    cases h with
    | closed valid => exact same valid (.renameTau step)
    | rename h => obtain ⟨_, step, h⟩ := ih h; exact ⟨_, .renameTau step, .rename h⟩
  | renameTimeout step ih =>
    cases h with
    | closed valid => exact same valid (.renameTimeout step)
    | rename h => obtain ⟨_, step, h⟩ := ih h; exact ⟨_, .renameTimeout step, .rename h⟩
  | parLeft step alone ih =>
    cases h with
    | closed valid => exact same valid (.parLeft step alone)
    | par h h' =>
      obtain ⟨_, step, h⟩ := ih h
      exact ⟨_, .parLeft step alone, .par h (h'.weaken nofun)⟩
  | parRight step alone ih =>
    cases h with
    | closed valid => exact same valid (.parRight step alone)
    | par h' h =>
      obtain ⟨_, step, h⟩ := ih h
      exact ⟨_, .parRight step alone, .par (h'.weaken nofun) h⟩
  | parBoth step step' within ih ih' =>
    cases h with
    | closed valid => exact same valid (.parBoth step step' within)
    | par h h' =>
      obtain ⟨_, step, h⟩ := ih h
      obtain ⟨_, step', h'⟩ := ih' h'
      exact ⟨_, .parBoth step step' within, .par h h'⟩
  | @recursion _ index _ _ step ih =>
    cases h with
    | closed valid => exact same valid (.recursion step)
    | recursion bodies =>
      have h := (bodies index).subst closed (fun i => .recursion (index := i) bodies) 0
      exact (ih h).imp fun _ => .imp_left .recursion
  | _ => cases h with | closed valid => exact same valid (by grind [Derives])

end Alike

/-- Up to the rooted relation, `P` and `Q` are alike, with each hole under a guard. -/
def Unfolds (th : Theory) (hole : Proc → Proc → Prop) (P Q : Proc) : Prop :=
  ∃ P' Q', Replaces th P P' ∧ Replaces th Q Q' ∧ Alike th hole false P' Q'

namespace Unfolds

theorem of_alike (h : Alike th hole false P Q) : Unfolds th hole P Q :=
  ⟨P, Q, .refl, .refl, h⟩

theorem pre : Unfolds th hole P Q → Unfolds th hole (pre α P) (pre α Q)
  | ⟨_, _, left, right, h⟩ => ⟨_, _, left.pre, right.pre, h.pre⟩

theorem rename {R} : Unfolds th hole P Q → Unfolds th hole (rename R P) (rename R Q)
  | ⟨_, _, left, right, h⟩ => ⟨_, _, left.rename, right.rename, h.rename⟩

theorem sum {Q'} :
    Unfolds th hole P Q → Unfolds th hole P' Q' → Unfolds th hole (sum P P') (sum Q Q')
  | ⟨_, _, left, right, h⟩, ⟨_, _, left', right', h'⟩ =>
    ⟨_, _, left.sum left', right.sum right', h.sum h'⟩

theorem par {S Q'} :
    Unfolds th hole P Q → Unfolds th hole P' Q' → Unfolds th hole (par S P P') (par S Q Q')
  | ⟨_, _, left, right, h⟩, ⟨_, _, left', right', h'⟩ =>
    ⟨_, _, left.par left', right.par right', h.par h'⟩

theorem recursion {S S' index} (h : ∀ i, Unfolds th hole (S i) (S' i)) :
    Unfolds th hole (recursion S index) (recursion S' index) :=
  have ⟨_, h⟩ := Classical.axiomOfChoice h
  have ⟨_, h⟩ := Classical.axiomOfChoice h
  ⟨_, _, .recursion (h · |>.1), .recursion (h · |>.2.1), .recursion (h · |>.2.2)⟩

end Unfolds

theorem Alike.unfolds (h : Alike th hole b P Q) (holes : ∀ {P Q}, hole P Q → Unfolds th hole P Q) :
    Unfolds th hole P Q := by
  induction h with
  | hole h => exact holes h
  | closed h => exact .of_alike (.closed h)
  | bound => exact .of_alike .bound
  | guard guard h => exact .of_alike (.guard guard h)
  | pre _ ih => exact ih.pre
  | sum _ _ ih ih' => exact ih.sum ih'
  | par _ _ ih ih' => exact ih.par ih'
  | rename _ ih => exact ih.rename
  | recursion _ ih => exact .recursion ih

theorem Guarded.alike {exposed depth f g} (h : Guarded th exposed depth P)
    (holes : ∀ i, hole (f i) (g i)) : Alike th hole true (P.subst f depth) (P.subst g depth) := by
  induction h with
  | closed h => rw [h.subst_closed, h.subst_closed]; exact .closed h
  | bound => simp only [Proc.subst]; split; exact .hole (holes _); exact .bound
  | guard _ _ ih | pre _ ih => exact .pre ih
  | sum _ _ ih ih' => exact .sum ih ih'
  | par _ _ ih ih' => exact .par ih ih'
  | rename _ ih => exact .rename ih
  | recursion _ ih => exact .recursion ih

theorem Guarded.unfolds {exposed depth f g} (h : Guarded th exposed depth P)
    (holes : ∀ i, hole (f i) (g i)) (earlier : ∀ i, exposed i → Unfolds th hole (f i) (g i)) :
    Unfolds th hole (P.subst f depth) (P.subst g depth) := by
  induction h with
  | closed h => rw [h.subst_closed, h.subst_closed]; exact .of_alike (.closed h)
  | bound h => simp only [Proc.subst]; split; exact earlier _ (h ‹_›); exact .of_alike .bound
  | guard guard h => exact .of_alike (.guard guard (h.alike holes))
  | pre _ ih => exact (ih earlier).pre
  | sum _ _ ih ih' => exact (ih earlier).sum (ih' earlier)
  | par _ _ ih ih' => exact (ih earlier).par (ih' earlier)
  | rename _ ih => exact (ih earlier).rename
  | recursion _ ih => exact .recursion (ih · earlier)

/-- The processes that `G` relates take the same steps. They stay related by `G` after a step that
can be elided, and by `U` after any step. -/
structure Lockstep (th : Theory) (G : Proc → Proc → Prop) (U : Rel) : Prop where
  symm : ∀ {P Q}, G P Q → G Q P
  within : ∀ {P Q} e, G P Q → U e P Q
  step : ∀ {P Q α P'}, G P Q → Step P α P' →
    ∃ Q', Step Q α Q' ∧ (th.elides α → G P' Q') ∧ ∀ e, U e P' Q'

namespace Lockstep

variable {G : Proc → Proc → Prop} {U : Rel} (lock : Lockstep th G U)
include lock

theorem offers (h : G P Q) (e) : OffersNoMore e Q P :=
  fun _ _ _ step => (lock.step (lock.symm h) step).imp fun _ => And.left

theorem path (h : G P Q) (path : Path th P P') : ∃ Q', Path th Q Q' ∧ G P' Q' := by
  induction path generalizing Q with
  | refl => exact ⟨Q, .refl, h⟩
  | step elides step _ ih =>
    obtain ⟨_, step, h, _⟩ := lock.step h step
    exact (ih (h elides)).imp fun _ => .imp_left (.step elides step)

theorem mayStep (h : G P Q) (step : MayStep th P α P') :
    ∃ Q', MayStep th Q α Q' ∧ ∀ e, U e P' Q' := by
  rcases step with step | ⟨elides, rfl⟩
  · exact (lock.step h step).imp fun _ => .imp .inl And.right
  · exact ⟨Q, .inr ⟨elides, rfl⟩, (lock.within · h)⟩

theorem waits {X mid goal} (h : G P Q) (waits : Waits th X mid goal P) :
    Waits th X (fun Q => ∃ P, mid P ∧ U (some X) P Q)
        (fun Q => ∃ P, goal P ∧ U (some X) P Q) Q := by
  induction waits generalizing Q with
  | last path m ready step g =>
    obtain ⟨_, path, h⟩ := lock.path h path
    obtain ⟨_, step, next⟩ := lock.mayStep h step
    exact .last path ⟨_, m, lock.within _ h⟩ ((lock.offers h _).ready ready) step ⟨_, g, next _⟩
  | more elides path m ready step m' _ ih =>
    obtain ⟨_, path, h⟩ := lock.path h path
    obtain ⟨_, step, h', next⟩ := lock.step h step
    exact .more elides path ⟨_, m, lock.within _ h⟩ ((lock.offers h _).ready ready) step
      ⟨_, m', next _⟩ (ih (h' elides))

theorem answers {R} (h : G M Q) (answers : Answers th R e P M) : Answers th (R.comp U) e P Q where
  step allowed step := by
    obtain ⟨_, _, path, before, step, next⟩ := answers.step allowed step
    obtain ⟨_, path, h⟩ := lock.path h path
    obtain ⟨_, step, next'⟩ := lock.mayStep h step
    exact ⟨_, _, path, ⟨_, before, lock.within _ h⟩, step, _, next, next' _⟩
  timeout pair ready step := lock.waits h (answers.timeout pair ready step)
  stable stable := by
    obtain ⟨_, path, before, offers⟩ := answers.stable stable
    obtain ⟨_, path, h⟩ := lock.path h path
    exact ⟨_, path, ⟨_, before, lock.within _ h⟩,
      fun α Q' allowed step => (lock.offers h e α Q' allowed step).elim (offers α · allowed)⟩
  trigger triple ready := by
    obtain ⟨_, path, before, ready⟩ := answers.trigger triple ready
    obtain ⟨_, path, h⟩ := lock.path h path
    exact ⟨_, path, ⟨_, before, lock.within _ h⟩, (lock.offers h _).ready ready⟩

end Lockstep

/-- `G`, with bisimilarity on both sides. -/
def Between (th : Theory) (G : Proc → Proc → Prop) : Rel :=
  fun e P Q => ∃ P' Q', Bisim th e P P' ∧ G P' Q' ∧ Bisim th e Q' Q

/-- Proposition `prop:up to b`, in the form that is needed here. -/
theorem Lockstep.rooted {G} (lock : Lockstep th G (Between th G)) (h : G P Q) : Rooted th P Q := by
  have bisim {e P Q} (h : Between th G e P Q) : Bisim th e P Q := by
    refine ⟨Between th G, ⟨?_, ?_⟩, ?_, h⟩
    · exact fun e ⟨P', Q', left, h, right⟩ => ⟨P', Q', left.settle e, h, right.settle e⟩
    · rintro e P Q ⟨P', Q', left, h, right⟩
      exact ((lock.answers h left.answers).comp Bisim.isSimulation right).mono
        fun _ _ _ ⟨_, ⟨_, first, P', Q', left, h, right⟩, last⟩ =>
          ⟨P', Q', first.trans left, h, right.trans last⟩
    · exact fun ⟨P', Q', left, h, right⟩ => ⟨Q', P', right.symm, lock.symm h, left.symm⟩
  have half {P Q} (h : G P Q) : FirstSteps th (Bisim th) P Q := fun _ step =>
    (lock.step h step).imp fun _ => .imp_right fun next => bisim (next.2 _)
  exact ⟨half h, half (lock.symm h)⟩

/-- The values are processes, and satisfy the equations. -/
structure Solves (th : Theory) (spec values : Nat → Proc) : Prop where
  valid (i) : (values i).Valid 0
  equal (i) : Rooted th (values i) ((spec i).subst values 0)

/-- The variable `x_i` is guarded once equations have been put into each other often enough: its own
equation exposes only variables of which that is true already. -/
inductive Grounded (th : Theory) (spec : Nat → Proc) : Nat → Prop where
  | mk {i} (exposed : Nat → Prop) : (∀ j, exposed j → Grounded th spec j) →
      Guarded th exposed 0 (spec i) → Grounded th spec i

/-- RSP. -/
theorem rsp {spec f g : Nat → Proc} (valid : (recursion spec 0).Valid 0)
    (grounded : ∀ i, Grounded th spec i) (first : Solves th spec f) (second : Solves th spec g)
      (i) :
    Rooted th (f i) (g i) := by
  let hole P Q := ∃ i, P = f i ∧ Q = g i ∨ P = g i ∧ Q = f i
  have symmetric {P Q} (h : hole P Q) : hole Q P := by grind
  have closed {P Q} (h : hole P Q) : P.Valid 0 ∧ Q.Valid 0 := by
    have := first.valid; have := second.valid; grind
  have unfolds i : Unfolds th hole (f i) (g i) := by
    induction grounded i with
    | @mk i _ _ guarded ih =>
      have unfold {f} (h : Solves th spec f) : Replaces th (f i) ((spec i).subst f 0) :=
        .of_rooted (h.equal i) (h.valid i) ((valid i).subst h.valid)
      obtain ⟨P, Q, left, right, h⟩ := guarded.unfolds (hole := hole) (⟨·, .inl ⟨rfl, rfl⟩⟩) ih
      exact ⟨P, Q, (unfold first).trans left, (unfold second).trans right, h⟩
  have holes {P Q} (h : hole P Q) : Unfolds th hole P Q := by
    obtain ⟨i, ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩⟩ := h
    · exact unfolds i
    · obtain ⟨P, Q, left, right, h⟩ := unfolds i
      exact ⟨Q, P, right, left, h.symm symmetric⟩
  let G P Q := Alike th hole false P Q ∧ P.Valid 0 ∧ Q.Valid 0
  have lock : Lockstep th G (Between th G) := by
    refine ⟨fun h => ⟨h.1.symm symmetric, h.2.symm⟩, fun _ h => ⟨_, _, .refl, h, .refl⟩, ?_⟩
    rintro P Q α P' ⟨h, validP, validQ⟩ step
    obtain ⟨Q', answer, h⟩ := h.step closed step
    have validP := step.valid validP
    have validQ := answer.valid validQ
    refine ⟨Q', answer, fun elides => ⟨by simpa [elides] using h, validP, validQ⟩, fun e => ?_⟩
    obtain ⟨_, _, left, right, h⟩ := h.unfolds holes
    exact ⟨_, _, (left.rooted validP).bisim, ⟨h, (left 0 validP).1, (right 0 validQ).1⟩,
      (right.rooted validQ).bisim.symm⟩
  obtain ⟨_, _, left, right, h⟩ := unfolds i
  obtain ⟨validP, left⟩ := left 0 (first.valid i)
  obtain ⟨validQ, right⟩ := right 0 (second.valid i)
  exact (Rooted.trans left (lock.rooted ⟨h, validP, validQ⟩)).trans (Rooted.symm right)

end Ccsp

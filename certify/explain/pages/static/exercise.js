// Start the benches of an exercise, mark its task, and keep the work in the browser.

function startExercise() {
  const market = JSON.parse(document.getElementById("instance").textContent);
  const [duals, rivals] = ["dual-bench", "rival-bench"].map((id) => document.getElementById(id));
  const key = `certify-exercise-${market.key}`;
  let [dualBench, rivalBench, started] = [null, null, false];

  function mark() {
    if (!started) return;
    const mates = rivalBench?.mates ?? market.mates;
    dualBench?.aimAt(mates);
    const lead = Math.max(0, leadOf(market, mates));
    const solved = dualBench ? dualBench.proved : lead > 0;
    const [shown, lacking] = {
      dual: ["Your dual proves that M is popular.", "Your dual is no proof so far."],
      rival: ["Your rival beats M.", "Your rival does not win so far."],
      margin: [
        `Your rival and your dual prove that the margin is ${lead}.`,
        `So far you have shown only that the margin is at least ${lead}.`,
      ],
    }[market.task];
    const task = document.getElementById("task");
    showVerdict(task, solved, solved ? "Solved." : "Not solved yet.", solved ? shown : lacking);
    task.firstElementChild.hidden = false;
    withStorage(() => localStorage.setItem(key, JSON.stringify([dualBench?.written(), mates])));
  }

  if (rivals) rivalBench = new RivalBench(rivals, market, mark);
  if (duals) {
    dualBench = new DualBench(duals, market, (dual) => (rivalBench ? rivalBench.compareWith(dual) : mark()));
  }
  withStorage(() => {
    const [dual, mates] = JSON.parse(localStorage.getItem(key));
    dualBench?.load(dual);
    rivalBench?.load(mates);
  });
  for (const bench of [duals, rivals]) if (bench) bench.hidden = false;
  started = true;
  mark();
}

/** Storage may be empty, full or forbidden, and the exercise works without it. */
function withStorage(action) {
  try {
    action();
  } catch {
    // Nothing is kept.
  }
}

startExercise();

// Start the two benches of "Be the prover".

function startProver() {
  const market = JSON.parse(document.getElementById("instance").textContent);
  const [duals, rivals] = ["dual-bench", "rival-bench"].map((id) => document.getElementById(id));
  const rivalBench = new RivalBench(rivals, market);
  new DualBench(duals, market, (dual) => rivalBench.compareWith(dual)).aimAt(market.answer.mates);
  duals.hidden = rivals.hidden = false;
}

startProver();

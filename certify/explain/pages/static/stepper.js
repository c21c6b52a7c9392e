// The search, one step at a time. Without this script the page shows all steps and the last frame.

function startStepper(section) {
  const RECENT = 4;
  const controls = section.querySelector(".stepper");
  const steps = [...section.querySelectorAll(".steps > li")];
  const last = steps.length - 1;
  let current = 0;
  const targets = () => ({
    first: 0,
    back: Math.max(0, current - 1),
    next: Math.min(last, current + 1),
    last,
  });

  function draw(index) {
    const frame = JSON.parse(steps[index].dataset.frame);
    for (const label of ["in", "out"]) {
      const nodes = Object.keys(frame.labels).filter((node) => frame.labels[node] === label);
      markOnly(section, ".node", label, nodes.map((node) => `v${node}`));
    }
    markOnly(section, ".line", "marked", frame.band);
    for (const bubble of section.querySelectorAll(".bubble")) {
      bubble.classList.toggle("off", !frame.blossoms.includes(bubble.dataset.key));
    }
    setBadges(section, (node) => frame.badges[node]);
  }

  function show(index) {
    current = index;
    draw(index);
    steps.forEach((step, place) => {
      step.value = place + 1;
      step.classList.toggle("past", place < index);
      step.classList.toggle("current", place === index);
      step.classList.toggle("unseen", place > index || place < index - RECENT);
    });
    // A button that was really disabled would lose the keyboard's focus.
    for (const button of controls.querySelectorAll("button")) {
      button.setAttribute("aria-disabled", targets()[button.dataset.move] === index);
    }
    controls.querySelector("output").textContent = `Step ${index + 1} of ${steps.length}`;
  }

  controls.addEventListener("click", (event) => {
    if (event.target.dataset.move) show(targets()[event.target.dataset.move]);
  });
  controls.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last" }[event.key];
    if (!move || event.altKey) return;
    event.preventDefault();
    show(targets()[move]);
  });
  addEventListener("beforeprint", () => draw(last));
  addEventListener("afterprint", () => draw(current));
  controls.hidden = false;
  show(0);
}

startStepper(document.getElementById("search"));

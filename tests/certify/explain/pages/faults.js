// What is wrong with the look of the page, from the boxes that the browser gives to its parts.
() => {
  const faults = [];
  const box = (part) => part.getBoundingClientRect();
  const SLACK = 0.6;
  const within = (a, b) =>
    a.left > b.left - SLACK && a.right < b.right + SLACK &&
    a.top > b.top - SLACK && a.bottom < b.bottom + SLACK;
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;

  for (const figure of document.querySelectorAll("svg[role=img]")) {
    const labels = [...figure.querySelectorAll(".node, .tag")].filter((label) => box(label).width);
    const say = (label, fault) => faults.push(`${figure.ariaLabel}: ${label.textContent} ${fault}`);
    labels.forEach((label, index) => {
      const [frame, text] = ["rect", "text"].map((tag) => box(label.querySelector(tag)));
      if (!within(box(label), box(figure))) say(label, "is cut off");
      if (text.width > frame.width + SLACK) say(label, "is wider than its frame");
      for (const other of labels.slice(0, index)) {
        const boxes = ["rect", "text"].map((tag) => box(other.querySelector(tag)));
        if (overlap(frame, boxes[0]) || overlap(text, boxes[1])) say(label, `overlaps ${other.textContent}`);
      }
    });
  }
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const pane of innerWidth > 1000 ? document.querySelectorAll(".scroll, .canvas") : []) {
    if (pane.scrollWidth > pane.clientWidth + 1) faults.push(`${pane.closest("section").id} is cut off`);
  }
  return faults;
}

for (const section of document.querySelectorAll("section")) {
  const figures = [...section.querySelectorAll("figure")];
  const folds = [...section.querySelectorAll("details")];
  const nav = document.createElement("nav");
  const button = (text, onclick) =>
    nav.appendChild(Object.assign(document.createElement("button"), { textContent: text, onclick }));
  if (figures.length > 1) {
    let current = 0;
    const previous = button("← Previous", () => step(-1));
    const place = nav.appendChild(document.createElement("output"));
    const next = button("Next →", () => step(1));
    const step = (by) => {
      current = (current + by + figures.length) % figures.length;
      figures.forEach((figure, index) => (figure.hidden = index !== current));
      place.textContent = `${current + 1} of ${figures.length}`;
    };
    // The arrow keys act on the sentence that has the focus, or else on the first.
    document.addEventListener("keydown", (event) => {
      const focused = event.target.closest("section") ?? document.querySelector("section");
      const wanted = { ArrowLeft: previous, ArrowRight: next }[event.key];
      if (focused === section && !event.altKey && !event.metaKey) wanted?.click();
    });
    step(0);
  }
  if (folds.length > 0) {
    button("Open all", () => folds.forEach((fold) => (fold.open = true)));
    button("Close all", () => folds.forEach((fold) => (fold.open = false)));
  }
  section.tabIndex = -1;
  section.style.outline = "none";
  section.querySelector("h2").after(nav);
}

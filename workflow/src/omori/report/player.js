for (const player of document.querySelectorAll(".player")) {
  const steps = JSON.parse(player.dataset.steps);
  const [button, slider, label, rates, events] = ["button", "input", "output", ".rates", ".events"].map(
    (selector) => player.querySelector(selector),
  );
  let timer = null;

  const show = () => {
    const step = steps[slider.value];
    rates.setAttribute("href", `data:image/png;base64,${step.image}`);
    label.textContent = step.text;
    slider.setAttribute("aria-valuetext", step.text);
    events.replaceChildren(
      ...step.events.map(([cx, cy, r]) => {
        const circle = document.createElementNS(events.namespaceURI, "circle");
        for (const [name, value] of Object.entries({ cx, cy, r })) circle.setAttribute(name, value);
        return circle;
      }),
    );
  };
  const pause = () => {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  };
  const advance = () => {
    slider.stepUp();
    show();
    if (slider.value === slider.max) pause();
  };

  button.addEventListener("click", () => {
    if (timer !== null) return pause();
    if (slider.value === slider.max) slider.value = 0;
    show();
    button.textContent = "Pause";
    timer = setInterval(advance, Math.min(1000, Math.max(150, 20000 / steps.length)));
  });
  slider.addEventListener("input", () => {
    pause();
    show();
  });
  button.disabled = slider.disabled = false;
  show();
}

// One tooltip for every element with data-help, placed so that no panel or screen edge clips it.

(function () {
  // From the element, and from the edge of the window.
  const GAP_PX = 6;
  const MARGIN_PX = 8;

  const tip = Object.assign(document.createElement("div"), { id: "help", hidden: true });
  tip.setAttribute("role", "tooltip");

  function show(event) {
    const owner = event.target.closest?.("[data-help]");
    tip.hidden = !owner;
    if (!owner) return;
    if (!tip.isConnected) document.body.append(tip);
    owner.setAttribute("aria-description", owner.dataset.help);
    tip.textContent = owner.dataset.help;
    tip.style.left = "0";
    const box = owner.getBoundingClientRect();
    const fitsBelow = box.bottom + tip.offsetHeight + 2 * GAP_PX < innerHeight;
    tip.style.left = `${Math.max(MARGIN_PX, Math.min(box.left, innerWidth - tip.offsetWidth - MARGIN_PX))}px`;
    tip.style.top = `${fitsBelow ? box.bottom + GAP_PX : box.top - tip.offsetHeight - GAP_PX}px`;
  }

  function hide() {
    tip.hidden = true;
  }

  document.addEventListener("mouseover", show);
  document.addEventListener("focusin", show);
  document.addEventListener("focusout", hide);
  document.addEventListener("scroll", hide, true);
  document.addEventListener("click", (event) => {
    if (event.target.closest("button")) hide();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") hide();
  });
})();

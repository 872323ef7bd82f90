// One tooltip for every element with data-help, placed so that no panel or screen edge clips it.

(function () {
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
    const fitsBelow = box.bottom + tip.offsetHeight + 12 < innerHeight;
    tip.style.left = `${Math.max(8, Math.min(box.left, innerWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${fitsBelow ? box.bottom + 6 : box.top - tip.offsetHeight - 6}px`;
  }

  const hide = () => (tip.hidden = true);
  document.addEventListener("mouseover", show);
  document.addEventListener("focusin", show);
  document.addEventListener("focusout", hide);
  document.addEventListener("scroll", hide, true);
  document.addEventListener("click", (event) => event.target.closest("button") && hide());
  document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
})();

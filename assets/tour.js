// A short tour, offered once.

(function () {
  const KEY = "windprofile-tour";
  const STEPS = [
    ["#side-panel > section:nth-child(1), #panel-button", "Pick a dataset here."],
    ["#side-panel > section:nth-child(2), #panel-button", "Filter by stability, sector and speed. The funnel counts what is left."],
    [".verdict, .page", "Each page takes one question, and its answer comes first, with how far to trust it."],
    [".card-tools", "Every figure links to its method, and exports for a paper."],
    ["nav", "The filters follow you from page to page. New to wind profiles? Start with Papers."],
  ];
  const box = Object.assign(document.createElement("aside"), { id: "tour", className: "toast" });
  box.setAttribute("aria-label", "Tour");
  box.setAttribute("aria-live", "polite");

  // Step −1 is the offer; one past the last ends the tour.
  function show(step) {
    document.querySelector(".toured")?.classList.remove("toured");
    if (step >= STEPS.length) return box.remove();
    const [selector, text] = STEPS[step] ?? [null, "New here? See how it works in five steps."];
    const next = step < 0 ? "Take the tour" : step + 1 < STEPS.length ? `Next (${step + 2}/${STEPS.length})` : "Done";
    const more = step === 0 && document.getElementById("upload") ? " Or bring your own files." : "";
    box.innerHTML = `<p>${text}${more}</p><button class="primary">${next}</button><button class="link">Dismiss</button>`;
    const [on, off] = box.querySelectorAll("button");
    on.onclick = () => (remember(), step < 0 ? begin() : show(step + 1));
    off.onclick = () => (remember(), show(STEPS.length));
    document.body.append(box);
    const target = selector && [...document.querySelectorAll(selector)].find((element) => element.offsetParent);
    target?.classList.add("toured");
    target?.scrollIntoView({ block: "nearest" });
    if (step >= 0) on.focus();
  }

  // The lessons have no side panel to point at, so the tour starts from the first page.
  function begin() {
    if (!document.querySelector(".papers")) return show(0);
    window.windprofile.update({ "@": "/" });
    const started = setInterval(() => document.querySelector(".papers") || (clearInterval(started), show(0)), 100);
  }

  // A browser that forbids storage gets no offer, rather than one at every visit.
  const stored = (act) => { try { return act(localStorage); } catch { return "seen"; } };
  const remember = () => stored((storage) => storage.setItem(KEY, "seen"));

  if (!stored((storage) => storage.getItem(KEY))) show(-1);
  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-tour]")) return;
    document.querySelector("dialog")?.close();
    begin();
  });
})();

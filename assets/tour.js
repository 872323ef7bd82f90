// A short tour, offered once.

(function () {
  const KEY = "windprofile-tour";
  const OFFER = -1;
  const LOOK_EVERY_MS = 100;
  // What each step points at (the first of its elements that is visible), and what it says.
  const STEPS = [
    ["#side-panel > section:nth-child(1), #panel-button", "Pick a dataset here."],
    [
      "#side-panel > section:nth-child(2), #panel-button",
      "Filter by stability, sector and speed. The funnel counts what is left.",
    ],
    [".verdict, .page", "Each page takes one question, and its answer comes first, with how far to trust it."],
    [".card-tools", "Every figure links to its method, and exports for a paper."],
    ["nav", "The filters follow you from page to page. New to wind profiles? Start with Papers."],
  ];
  const box = Object.assign(document.createElement("aside"), { id: "tour", className: "toast" });
  box.setAttribute("aria-label", "Tour");
  box.setAttribute("aria-live", "polite");

  // A browser that forbids storage gets no offer, rather than one at every visit.
  function wasOffered() {
    try {
      return Boolean(localStorage.getItem(KEY));
    } catch {
      return true;
    }
  }

  function remember() {
    try {
      localStorage.setItem(KEY, "seen");
    } catch {
      // Without storage the tour is not offered anyway.
    }
  }

  function textOf(step) {
    if (step === OFFER) return "New here? See how it works in five steps.";
    const [, text] = STEPS[step];
    if (step === 0 && document.getElementById("upload")) return `${text} Or bring your own files.`;
    return text;
  }

  function nextLabel(step) {
    if (step === OFFER) return "Take the tour";
    if (step === STEPS.length - 1) return "Done";
    return `Next (${step + 2}/${STEPS.length})`;
  }

  function pointAt(step) {
    const [selector] = STEPS[step];
    const target = [...document.querySelectorAll(selector)].find((element) => element.offsetParent);
    target?.classList.add("toured");
    target?.scrollIntoView({ block: "nearest" });
  }

  // Shows the offer, or a step counted from 0. One past the last ends the tour.
  function show(step) {
    document.querySelector(".toured")?.classList.remove("toured");
    if (step >= STEPS.length) {
      box.remove();
      return;
    }
    box.innerHTML = `<p>${textOf(step)}</p>
      <button class="primary">${nextLabel(step)}</button><button class="link">Dismiss</button>`;
    const [next, dismiss] = box.querySelectorAll("button");
    next.onclick = () => {
      remember();
      if (step === OFFER) begin();
      else show(step + 1);
    };
    dismiss.onclick = () => {
      remember();
      show(STEPS.length);
    };
    document.body.append(box);
    if (step === OFFER) return;
    pointAt(step);
    next.focus();
  }

  // The lessons have no side panel to point at, so the tour starts from the first page.
  async function begin() {
    const isOnLessons = () => document.querySelector(".papers") !== null;
    if (isOnLessons()) window.windprofile.update({ "@": "/" });
    while (isOnLessons()) await new Promise((resume) => setTimeout(resume, LOOK_EVERY_MS));
    show(0);
  }

  if (!wasOffered()) show(OFFER);
  document.addEventListener("click", (event) => {
    if (!event.target.closest("[data-tour]")) return;
    document.querySelector("dialog")?.close();
    begin();
  });
})();

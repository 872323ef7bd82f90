// Decides when Dash's requests go to the server. Dash has no hook that can wait, so this wraps fetch.
//
// - A request whose outputs are all out of sight waits until one of them is scrolled into view.
// - A callback has one request out at a time.
// - A request that a newer one replaces while it waits is never sent.

(function (app) {
  const NEAR_PX = 60;
  const LOOK_EVERY_MS = 40;
  // An older request that is this slow no longer holds up a newer one.
  const PATIENCE_MS = 1500;

  const send = window.fetch.bind(window);
  const lanes = new Map();

  // An empty slot is not laid out; it will appear after what stands before it.
  function isNear(slot) {
    let shown = slot;
    while (!shown.getClientRects().length) shown = shown.previousElementSibling ?? shown.parentElement;
    const { top, bottom } = shown.getBoundingClientRect();
    const start = shown.contains(slot) ? top : bottom;
    return start < innerHeight + NEAR_PX && bottom > -NEAR_PX;
  }

  // As Dash writes an id into the page.
  const idText = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));

  // None if the callback also fills a store, on which something in view may depend.
  function slotsOf(outputs) {
    const slots = [outputs].flat(2).map(({ id }) => document.getElementById(idText(id)));
    return slots.every((slot) => slot?.closest(".page")) ? slots : [];
  }

  async function whenDue(url, settings) {
    const { output, outputs } = JSON.parse(settings.body);
    const name = JSON.stringify([output, outputs]);
    const lane = lanes.get(name) ?? lanes.set(name, { turn: 0, out: null }).get(name);
    const [turn, slots] = [++lane.turn, slotsOf(outputs)];
    const isDropped = () => turn !== lane.turn || slots.some((slot) => !slot.isConnected);
    const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

    // The answer that has set this off may not be laid out yet.
    if (slots.length) await pause(0);
    while (!isDropped() && slots.length && !slots.some(isNear)) {
      slots.forEach((slot) => (slot.dataset.held = ""));
      await pause(LOOK_EVERY_MS);
    }
    if (!isDropped()) slots.forEach((slot) => delete slot.dataset.held);
    if (lane.out) await Promise.race([lane.out, pause(PATIENCE_MS)]);
    if (isDropped()) return new Response(null, { status: 204 });
    const answer = send(url, settings);
    const out = (lane.out = answer.catch(() => {}).then(() => lane.out === out && (lane.out = null)));
    return answer;
  }

  window.fetch = (url, settings) =>
    String(url).includes("_dash-update-component") ? whenDue(url, settings) : send(url, settings);

  app.isLoading = () => Boolean(document.querySelector("main [data-dash-is-loading=true]:not([data-held])"));
})(window.windprofile);

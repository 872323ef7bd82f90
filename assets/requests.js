// Decides when Dash's requests go to the server. Dash has no hook that can wait, so this wraps fetch.
//
// - A request whose outputs are all out of sight waits until one of them is scrolled into view.
// - A callback has one request out at a time.
// - A request that a newer one replaces while it waits is never sent.
// - The request for a new view leaves at once, ahead of Dash, which takes a few frames to ask.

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

  // The closing cards come last, even on a page that is still so empty that they are in view.
  const isEarly = (slot) =>
    slot.matches(".closing")
    && (app.isLoading()
      || document.querySelector(".main-figure > div:first-child:empty, .main-figure [data-job]")
      || [...document.querySelectorAll("[data-held]:not(.closing)")].some(isNear));
  const isDue = (slot) => isNear(slot) && !isEarly(slot);

  // As Dash writes an id into the page.
  const idText = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));

  // None if the callback also fills a store, on which something in view may depend.
  function slotsOf(outputs) {
    const slots = [outputs].flat(2).map(({ id }) => document.getElementById(idText(id)));
    return slots.every((slot) => slot?.closest(".page")) ? slots : [];
  }

  function sendIn(lane, url, settings) {
    const answer = send(url, settings);
    const out = (lane.out = answer.catch(() => {}).then(() => lane.out === out && (lane.out = null)));
    return answer;
  }

  const question = ({ inputs, state }) => JSON.stringify([inputs, state]);

  // Repeats each last request of the page's `store`, with another view.
  app.askAhead = function (store, view) {
    for (const lane of lanes.values()) {
      const { url, settings, body } = lane.last;
      if (lane.out || body.inputs.length !== 1 || idText(body.inputs[0].id ?? "") !== idText(store)) continue;
      if (slotsOf(body.outputs).length) continue;
      const next = { ...body, inputs: [{ ...body.inputs[0], value: view }] };
      lane.ahead = { question: question(next), answer: sendIn(lane, url, { ...settings, body: JSON.stringify(next) }) };
    }
  };

  async function whenDue(url, settings) {
    const body = JSON.parse(settings.body);
    const { output, outputs } = body;
    const name = JSON.stringify([output, outputs]);
    const lane = lanes.get(name) ?? lanes.set(name, { turn: 0, out: null }).get(name);
    const { ahead } = lane;
    Object.assign(lane, { last: { url, settings, body }, ahead: null });
    const [turn, slots] = [++lane.turn, slotsOf(outputs)];
    if (ahead?.question === question(body)) return ahead.answer;
    const isDropped = () => turn !== lane.turn || slots.some((slot) => !slot.isConnected);
    const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

    // The answer that has set this off may not be laid out yet.
    if (slots.length) await pause(0);
    while (!isDropped() && slots.length && !slots.some(isDue)) {
      slots.forEach((slot) => (slot.dataset.held = ""));
      await pause(LOOK_EVERY_MS);
    }
    if (!isDropped()) slots.forEach((slot) => delete slot.dataset.held);
    if (lane.out) await Promise.race([lane.out, pause(PATIENCE_MS)]);
    return isDropped() ? new Response(null, { status: 204 }) : sendIn(lane, url, settings);
  }

  window.fetch = (url, settings) =>
    String(url).includes("_dash-update-component") ? whenDue(url, settings) : send(url, settings);

  app.isLoading = () => Boolean(document.querySelector("main [data-dash-is-loading=true]:not([data-held])"));
})(window.windprofile);

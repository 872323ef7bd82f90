// Dash drops an answer once a newer request is out, so a figure would stand still while its slider
// is dragged. A lesson therefore asks for one view at a time, and then for the newest.

(function (app, callbacks) {
  // A request that fails is never answered.
  const PATIENCE_MS = 1500;
  let timer = null;
  let waiting = null;

  function hold() {
    timer = setTimeout(release, PATIENCE_MS);
  }

  function release() {
    const view = waiting;
    clearTimeout(timer);
    timer = waiting = null;
    if (!view || !document.querySelector(".papers")) return;
    hold();
    app.setProps("lesson-asked", { data: view });
  }

  callbacks.askLesson = function (view) {
    if (view && timer === null) {
      hold();
      return view;
    }
    waiting = view;
    return window.dash_clientside.no_update;
  };

  callbacks.lessonAnswered = function () {
    setTimeout(release);
  };
})(window.windprofile, window.dash_clientside.windprofile);

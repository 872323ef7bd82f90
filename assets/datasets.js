// Picking, fetching, renaming and deleting a dataset.

(function (app, callbacks) {
  // An entry of the picker's list, for `renderOption` in components/picker.py.
  function datasetOption({ option }) {
    const note = React.createElement("small", null, option.note);
    return React.createElement("span", { className: "option" }, option.label, note);
  }
  window.dashMantineFunctions = { datasetOption };

  // Whether a dataset opens, after the server has downloaded it if need be.
  // The download ends once it `isReplaced`, and `complain` is told why it has failed.
  app.fetchDataset = async function (id, { complain, isReplaced }) {
    const ask = (path, method) => app.requestJson(path, { method, complain });
    const askForDataset = () => ask(`picks?id=${encodeURIComponent(id)}`, "POST");

    let answer = await askForDataset();
    while (answer?.job) {
      // The share that is done. It is no number once the job has ended.
      let share = 0;
      while (typeof share === "number") {
        if (isReplaced()) return false;
        app.report(`Fetching ${answer.title}…`, { share });
        await app.pause();
        share = (await ask(`jobs/${answer.job}`))?.share;
      }
      answer = await askForDataset();
    }
    return Boolean(answer) && !isReplaced();
  };

  let latestPick = 0;

  // Opens a dataset. Returns false if that fails. A later pick ends an earlier one.
  async function pick(id) {
    latestPick += 1;
    const thisPick = latestPick;
    const isReplaced = () => thisPick !== latestPick;

    function complain(text) {
      if (text && !isReplaced()) app.report(text, { failed: true });
    }
    if (!(await app.fetchDataset(id, { complain, isReplaced }))) return isReplaced();
    app.report("");
    app.openDataset(id);
    return true;
  }

  async function pickOrGoBack(id, shown) {
    const worked = await pick(id);
    if (!worked) app.setProps("dataset-picker", { value: shown });
  }

  // The picker also changes when the server fills it in, which is no pick.
  callbacks.pickDataset = function (id, shown) {
    if (id === shown) app.followWithAsRead(id);
    if (id && id !== shown) pickOrGoBack(id, shown);
  };

  // Files arrive in the datasets folder, and from other tabs. A list that has not changed is left alone.
  let listed = null;
  async function renew() {
    const id = app.view?.data ?? "";
    const response = await app.request(`datasets?${new URLSearchParams({ id })}`, { complain() {} });
    const text = await response?.text();
    if (!text || text === listed || id !== (app.view.data ?? "")) return;
    listed = text;
    app.setProps("dataset-picker", { data: JSON.parse(text).choices });
  }
  for (const name of ["focusin", "click"]) {
    document.addEventListener(name, ({ target }) => {
      if (target.id === "dataset-picker") renew();
    });
  }

  const ACTIONS = {
    pick,
    async rename(name) {
      const wanted = prompt("The dataset’s name", name);
      if (wanted === null) return;
      const path = `datasets/${app.view.data}?${new URLSearchParams({ name: wanted })}`;
      if (await app.request(path, { method: "PATCH" })) {
        app.openDataset(app.view.data);
        app.redraw();
      }
    },
    async delete(target) {
      const [kind, name] = JSON.parse(target);
      const id = app.view[kind === "datasets" ? "data" : "buildings"];
      if (!confirm(`Delete “${name}” from the server? Links to it will stop working.`)) return;
      if (!(await app.request(`${kind}/${id}`, { method: "DELETE" }))) return;
      if (kind === "datasets") await app.openDataset(null);
      else app.update({ buildings: null });
      app.forgetUpload(id);
    },
  };

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button")?.dataset ?? {};
    const action = Object.keys(ACTIONS).find((name) => name in data);
    if (action) ACTIONS[action](data[action]);
  });
})(window.windprofile, window.dash_clientside.windprofile);

// Picking, fetching, renaming and deleting a dataset.

(function (app, callbacks) {
  window.dashMantineFunctions = {
    datasetOption: ({ option }) =>
      React.createElement("span", { className: "option" }, option.label, React.createElement("small", null, option.note)),
  };

  // A later pick ends an earlier one, and with it its download.
  let latest = 0;
  async function pick(id) {
    const turn = ++latest;
    const complain = (text) => text && turn === latest && app.report(text, { failed: true });
    const ask = async (path, method) => (await app.request(path, { method, complain }))?.json();
    let answer;
    while ((answer = await ask(`picks?id=${encodeURIComponent(id)}`, "POST"))?.job) {
      for (let share = 0; typeof share === "number"; share = (await ask(`jobs/${answer.job}`))?.share) {
        if (turn !== latest) return true;
        app.report(`Fetching ${answer.title}…`, { share });
        await app.pause();
      }
    }
    if (turn !== latest) return true;
    if (!answer) return false;
    app.report("");
    app.openDataset(id);
    return true;
  }

  // The picker also changes when the server fills it in, which is no pick.
  callbacks.pickDataset = function (id, shown) {
    if (id && id !== shown) pick(id).then((done) => done || app.setProps("dataset-picker", { value: shown }));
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
    document.addEventListener(name, ({ target }) => target.id === "dataset-picker" && renew());
  }

  const ACTIONS = {
    pick,
    async rename(name) {
      const wanted = prompt("The dataset’s name", name);
      const path = `datasets/${app.view.data}?${new URLSearchParams({ name: wanted })}`;
      if (wanted !== null && (await app.request(path, { method: "PATCH" }))) {
        app.openDataset(app.view.data);
        app.redraw();
      }
    },
    async delete(target) {
      const [kind, name] = JSON.parse(target);
      const id = app.view[kind === "datasets" ? "data" : "buildings"];
      if (!confirm(`Delete “${name}” from the server? Links to it will stop working.`)) return;
      if (!(await app.request(`${kind}/${id}`, { method: "DELETE" }))) return;
      if (kind === "datasets") app.openDataset(null);
      else app.update({ buildings: null });
    },
  };

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button")?.dataset ?? {};
    const action = Object.keys(ACTIONS).find((name) => name in data);
    if (action) ACTIONS[action](data[action]);
  });
})(window.windprofile, window.dash_clientside.windprofile);

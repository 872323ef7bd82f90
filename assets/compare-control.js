// The Compare control of the side panel, which components/compare_control.py declares.
// The server lists what is compared, and works out each change (server/compare_control.py).
// Names are the users' own, so they go in as text.

(function (app) {
  // What can be chosen beside the splits that the page declares.
  const KINDS = { date: "Before and after a date", beside: "Other datasets", pin: "Pinned selections" };

  const MARKUP = `
    <div class="side-heading">
      <h2><span class="term" tabindex="0" data-help="Show several groups of records together, and test whether they differ.">Compare</span></h2>
      <select name="kind" aria-label="Compare"></select>
    </div>
    <label class="beside-label" data-for="day-night">Longitude (°E)
      <input name="longitude" placeholder="from the daily cycle" autocomplete="off" spellcheck="false"></label>
    <label class="beside-label" data-for="date">Date (UTC)
      <input name="date" placeholder="e.g. 2014-08-15" autocomplete="off" spellcheck="false"></label>
    <ul data-for="beside" aria-label="Datasets beside this one"></ul>
    <form data-for="beside">
      <select name="other" aria-label="Dataset to set beside this one"></select>
      <button class="chip">Add</button>
    </form>
    <p class="note terms" data-for="beside"></p>
    <ul data-for="pin" aria-label="Pinned selections"></ul>
    <form data-for="pin">
      <input name="pin" placeholder="Name" aria-label="Name of this selection" autocomplete="off">
      <button class="chip">Pin this selection</button>
    </form>
    <p class="note" data-for="pin">Then change the filters, to see both.</p>
    <p class="notice warning" role="alert"></p>`;

  let section = null;
  let declared = null;
  const field = (name) => section.querySelector(`[name=${name}]`);
  const optionOf = (key) => key.split(".")[0];
  const comparingKeys = () => Object.keys(app.view).filter((key) => declared.options.includes(optionOf(key)));
  const hasEntries = (option) => comparingKeys().some((key) => optionOf(key) === option);

  function complain(text) {
    section.querySelector("[role=alert]").textContent = text;
  }

  // By dataset: the last view in which it was open, so that it keeps its settings when it is set beside
  // another. They last as long as the tab, or only as the page if the browser forbids storage.
  const STORED_AS = "windprofile-last-views";
  const lastViews = new Map(storedViews());

  function storedViews() {
    try {
      return JSON.parse(sessionStorage.getItem(STORED_AS));
    } catch {
      return null;
    }
  }

  function storeViews() {
    try {
      sessionStorage.setItem(STORED_AS, JSON.stringify([...lastViews]));
    } catch {
      // `lastViews` still has them.
    }
  }

  function remember(id, view) {
    lastViews.set(id, view);
    storeViews();
  }

  // Once an upload is gone, no view that is kept for later may bring its id back.
  app.forgetUpload = function (id) {
    lastViews.delete(id);
    for (const [dataset, view] of lastViews) lastViews.set(dataset, app.withoutUpload(view, id));
    storeViews();
    app.forgetOnOtherPages(id);
  };

  // Asks the server for a change of the view, and makes it. Gives whether that worked.
  async function change(what, fields) {
    const asked = app.view;
    const path = app.ofView(`compared/${what}`, { page: app.pageName() });
    const answer = await app.requestJson(path, { method: "POST", body: new URLSearchParams(fields), complain });
    if (!answer) return false;
    if (app.queryString(asked) !== app.queryString(app.view)) {
      complain("The view has changed in the meantime. Try again.");
      return false;
    }
    app.update(answer.sets, { byUser: false });
    return true;
  }

  const earlierViewOf = (id) => new URLSearchParams(lastViews.get(id) ?? {});

  async function addDataset() {
    const id = field("other").value;
    if (!id) return complain("Choose the dataset to add.");
    const isHere = await app.fetchDataset(id, { complain, isReplaced: () => kind !== "beside" });
    app.report("");
    if (isHere) await change("datasets", { id, earlier: earlierViewOf(id) });
  }

  async function addPin() {
    if (await change("pins", { name: field("pin").value })) field("pin").value = "";
  }

  // Its button is busy until `act` has ended, so that a double click adds one entry.
  function onSubmit(form, act) {
    const button = form.querySelector("button");
    form.onsubmit = async (event) => {
      event.preventDefault();
      if (button.ariaBusy) return;
      button.ariaBusy = "true";
      await act();
      button.ariaBusy = null;
    };
  }

  // The kind that the select shows. The view does not tell it until a date, a dataset or a pin is given.
  let kind = "";

  function kindOfView() {
    const split = app.view["group-by"];
    if (split) return Object.hasOwn(declared.splits, split) ? split : "date";
    if (kind === "pin" && hasEntries("pin")) return kind;
    const listed = ["beside", "pin"].find(hasEntries);
    return listed ?? (Object.hasOwn(KINDS, kind) ? kind : "");
  }

  function chooseKind() {
    kind = field("kind").value;
    complain("");
    const stays = (key) => key.startsWith(kind) && kind !== "";
    const patch = Object.fromEntries(comparingKeys().filter((key) => !stays(key)).map((key) => [key, null]));
    if (Object.hasOwn(declared.splits, kind)) patch["group-by"] = kind;
    if (kind !== "beside") listing?.beside.forEach(keepSettings);
    app.update(patch);
    app.showCompareControl();
  }

  function takeDate() {
    const text = field("date").value.trim();
    // The last test refuses 30 February, which Date takes for a day in March.
    const isDate = /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
    if (text && !isDate) return complain("That is no date. Write it as year-month-day, such as 2014-08-15.");
    complain("");
    app.update({ "group-by": text || null });
  }

  function takeLongitude() {
    const { text, problem } = app.readNumber(field("longitude").value);
    complain(problem ? `${problem}. The longitude is in degrees east, and negative in the west.` : "");
    if (!problem) app.update({ longitude: text || null });
  }

  function build() {
    declared = JSON.parse(section.dataset.declared);
    section.innerHTML = MARKUP;
    const kinds = Object.entries({ "": "Nothing", ...declared.splits, ...KINDS });
    field("kind").append(...kinds.map(([value, text]) => new Option(text, value)));
    field("kind").onchange = chooseKind;
    field("date").onchange = takeDate;
    field("longitude").onchange = takeLongitude;
    field("pin").maxLength = declared.longestName;
    // Files arrive in the datasets folder, and from other tabs.
    field("other").onfocus = renewListing;
    field("other").onchange = showTerms;
    onSubmit(field("other").form, addDataset);
    onSubmit(field("pin").form, addPin);
  }

  // One that is removed may be added again.
  const keepSettings = ({ id, settings }) => remember(id, settings);

  // An item of a list: its name and note, a button that `uses` it, and one that `removes` it.
  function item({ name, note, isMissing }, { verb, help, uses, removes }) {
    const { make } = app;
    // The pressed button is about to go, and the keyboard must not lose its place with it.
    const pressed = (act) => () => {
      field("kind").focus({ preventScroll: true });
      complain("");
      act();
    };
    const use = make("button", { className: "link", label: `${verb} ${name}`, onclick: pressed(uses) }, verb);
    use.dataset.help = help;
    const settings = make("small", {}, note);
    if (!isMissing) settings.dataset.help = note;
    return make(
      "li",
      { className: isMissing ? "missing" : "" },
      make("span", {}, make("bdi", {}, name), note && settings),
      !isMissing && use,
      make("button", { className: "undo", label: `Remove ${name}`, onclick: pressed(removes) }, "×"),
    );
  }

  function datasetItem(entry) {
    return item(entry, {
      verb: "Open",
      help: "Make this the open dataset, to edit its settings. The present one goes beside it.",
      uses: () => change("swaps", { number: entry.number, earlier: earlierViewOf(entry.id) }),
      removes() {
        keepSettings(entry);
        app.update(entry.removes);
      },
    });
  }

  // Only what differs is changed, so that a suggested filter that stays is still a suggested one.
  function restore(filters) {
    const present = Object.keys(app.view).filter((key) => declared.filters.includes(optionOf(key)));
    const differing = [...present, ...Object.keys(filters)].filter((key) => app.view[key] !== filters[key]);
    app.update(Object.fromEntries(differing.map((key) => [key, filters[key] ?? null])));
  }

  function pinItem(entry) {
    return item(entry, {
      verb: "Restore",
      help: "Set the filters as they were pinned.",
      uses: () => restore(entry.filters),
      removes: () => app.update(entry.removes),
    });
  }

  // Those of a campaign: the size of its download, and its credit.
  function showTerms() {
    section.querySelector(".terms").textContent = field("other").selectedOptions[0].title;
  }

  function offer(groups) {
    const select = field("other");
    const chosen = select.value;
    const choices = groups.map(({ group, items }) => {
      const options = items.map(({ value, label, note }) => Object.assign(new Option(label, value), { title: note }));
      return Object.assign(app.make("optgroup", {}, options), { label: group });
    });
    select.replaceChildren(new Option("Choose a dataset", ""), ...choices);
    select.value = chosen;
    if (select.selectedIndex < 0) select.value = "";
    showTerms();
  }

  // The server's last answer, and the part of the view that it was last asked about.
  let listing = null;
  let listedFor = null;

  // What has not changed is left alone, since a list that is replaced closes.
  async function renewListing() {
    const asked = listedFor;
    const answer = await app.requestJson(app.ofView("compared"), { complain() {}, retry: true });
    if (!answer || asked !== listedFor) return;
    const isNew = (part) => JSON.stringify(answer[part]) !== JSON.stringify(listing?.[part]);
    if (isNew("beside")) section.querySelector("ul[data-for=beside]").replaceChildren(...answer.beside.map(datasetItem));
    if (isNew("pins")) section.querySelector("ul[data-for=pin]").replaceChildren(...answer.pins.map(pinItem));
    if (isNew("offered")) offer(answer.offered);
    listing = answer;
  }

  // A text that is being typed, or that was refused, stays until the view itself changes it.
  function showText(input, text) {
    if (input.dataset.shown !== text) input.value = text;
    input.dataset.shown = text;
  }

  app.showCompareControl = function () {
    if (!app.view) return;
    section = document.getElementById("compare");
    if (!section) return;
    if (!section.firstChild) build();
    remember(app.view.data || declared.defaultDataset, app.view);
    section.hidden = !declared.paths.includes(location.pathname);
    kind = kindOfView();
    field("kind").value = kind;
    // A link may have both datasets and pins.
    const isShown = (part) => part === kind || hasEntries(part);
    for (const part of section.querySelectorAll("[data-for]")) part.hidden = !isShown(part.dataset.for);
    showText(field("date"), kind === "date" ? (app.view["group-by"] ?? "") : "");
    showText(field("longitude"), app.view.longitude ?? "");
    const hasLists = !section.hidden && (isShown("beside") || isShown("pin"));
    const subject = hasLists ? JSON.stringify([app.view.data, comparingKeys().map((key) => [key, app.view[key]])]) : null;
    if (subject === listedFor) return;
    listedFor = subject;
    if (hasLists) renewListing();
  };
})(window.windprofile);

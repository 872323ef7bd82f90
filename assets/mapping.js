// The mapping step: how each uploaded file will be read, for the user to correct.

(function (app) {
  // Everything here may be a file's own text, so it is built as nodes and never as markup.
  function make(tag, properties = {}, ...children) {
    const { label, ...rest } = properties;
    const node = Object.assign(document.createElement(tag), rest);
    if (label) node.setAttribute("aria-label", label);
    node.append(...children.flat().filter(Boolean));
    return node;
  }

  function select(choices, value, properties) {
    const node = make("select", properties, choices.map(([key, text]) => make("option", { value: key }, text)));
    node.value = value ?? "";
    return node;
  }

  const answerAt = (mapping, path) => path.reduce((inner, key) => (inner && Object.hasOwn(inner, key) ? inner[key] : undefined), mapping);

  function withAnswer(object, [key, ...rest], value) {
    const { [key]: old, ...others } = object ?? {};
    const next = rest.length ? withAnswer(Object.hasOwn(object ?? {}, key) ? old : {}, rest, value) : value;
    return next === "" ? others : { ...others, [key]: next };
  }

  // Asked of every file, after its own questions.
  const ALWAYS = [
    { path: ["average"], text: "Average the records to a longer interval?", kind: "text", choices: { "10min": "", "30min": "", "1h": "" } },
    { path: ["name"], text: "What should the dataset be called?", kind: "text", choices: {} },
  ];

  function question(asked, draft, answer) {
    const given = answerAt(draft.mapping, asked.path);
    const shown = asked.path[0] === "average" && typeof given === "number" ? `${given}s` : given?.toString();
    const name = JSON.stringify(asked.path);
    const onchange = ({ target }) => answer([asked.path, target.type === "checkbox" ? target.checked : target.value]);
    const choices = Object.entries(asked.choices);
    let input = make("input", { name, onchange, value: shown ?? "", placeholder: asked.default ?? "" });
    if (asked.kind === "choice") input = select([["", "Choose…"], ...choices], given ?? asked.default, { name, onchange });
    if (asked.kind === "boolean") Object.assign(input, { type: "checkbox", checked: Boolean(given) });
    if (asked.kind === "number") Object.assign(input, { type: "number", step: "any" });
    const list = input.type !== "select-one" && choices.length > 0 &&
      make("datalist", { id: `suggested-${Math.random()}` }, choices.map(([value, text]) => make("option", { value }, text)));
    if (list) input.setAttribute("list", list.id);
    return make("label", { className: `question ${asked.required ? "required" : ""}` }, make("span", {}, asked.text), input, list);
  }

  function columnRow(column, i, draft, quantities, answer) {
    const path = (field) => ["columns", column.name, field];
    const field = (key, text) => ({ name: JSON.stringify(["table", column.name, key]), label: `${text} of ${column.name}` });
    const quantity = select([["", "Not read"], ...quantities], column.left_out ? "" : column.quantity, {
      ...field("quantity", "Quantity"),
      onchange: ({ target }) => answer([path("quantity"), target.value], [path("ignore"), !target.value]),
    });
    const measured = column.units.length > 0 && !answerAt(draft.mapping, path("ignore"));
    const height = measured && make("input", {
      ...field("height", "Height"), type: "number", step: "any", min: 0, value: column.height ?? "",
      onchange: ({ target }) => answer([path("height"), target.value]),
    });
    const unit = measured && select(column.units.map((one) => [one, one]), column.unit, {
      ...field("unit", "Unit"), onchange: ({ target }) => answer([path("unit"), target.value]),
    });
    const isSigned = measured && ["H", "wt", "wd"].includes(column.quantity);
    const reversed = isSigned && make("label", { className: "sense" }, make("input", {
      ...field("reversed", "Reversed sense"), type: "checkbox", checked: column.reversed,
      onchange: ({ target }) => answer([path("reversed"), target.checked]),
    }), column.quantity === "wd" ? "blows to" : "downward");
    const first = draft.rows.slice(0, 3).map((row) => row[i]).join("  ");
    return make("tr", {}, make("th", { scope: "row" }, column.name, make("small", {}, column.left_out)),
      [quantity, height, unit, reversed].map((input) => make("td", {}, input)), make("td", { className: "note" }, first));
  }

  function columns(kind, title, draft, wanted, quantities, answer, open) {
    const chosen = [...draft.columns.entries()].filter(([, column]) => wanted(column));
    const details = make("details", { className: `fold ${kind}`, open }, make("summary", {}, `${title} (${chosen.length})`));
    // A lidar has hundreds of columns that are not read, so they are built only when asked for.
    const fill = () => details.open && !details.querySelector("table") && details.append(make("div", { className: "scroller" }, make("table", {},
      make("thead", {}, make("tr", {}, ["Column", "Read as", "Height (m)", "Unit", "Sense", "First values"].map((text) => make("th", {}, text)))),
      make("tbody", {}, chosen.map(([i, column]) => columnRow(column, i, draft, quantities, answer))))));
    details.ontoggle = fill;
    fill();
    return chosen.length ? details : make("span");
  }

  // The file's own lines, numbered, so that its header row can be told or clicked.
  function firstLines(draft, answer, open) {
    const asked = draft.questions.find(({ path }) => path[0] === "header_row");
    if (!asked || !draft.lines.length) return make("span");
    const row = draft.mapping.header_row ?? asked.default;
    const line = (text, i) => make("button", {
      name: `line ${i + 1}`, title: `Take row ${i + 1} as the header`, ariaPressed: String(row === i + 1),
      onclick: () => answer([["header_row"], i + 1]),
    }, make("b", {}, String(i + 1)), text);
    return make("details", { className: "fold lines", open: open ?? (asked.required || !row) },
      make("summary", {}, "The file’s first rows: click the one that names the columns"),
      make("div", { className: "scroller" }, draft.lines.map(line)));
  }

  function saveMapping(draft) {
    const href = URL.createObjectURL(new Blob([JSON.stringify(draft.mapping, null, 2)]));
    make("a", { href, download: `${draft.format}-mapping.json` }).click();
  }

  app.askForMapping = function ({ upload, drafts, quantities }, files) {
    const dialog = app.dialog("wide mapping", "Check how the files are read", `<div class="sheets"></div>
      <div class="chips"><button class="primary" name="import">Import</button>
      <button class="chip upload">Add files to join</button><span class="note" role="status"></span></div>`);
    const [button, status] = ["[name=import]", "[role=status]"].map((selector) => dialog.querySelector(selector));
    const post = (step, mappings) => app.request(`uploads/${upload}/${step}`, {
      method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(mappings),
    });
    let [busy, imported] = [Promise.resolve(), false];

    drafts.forEach((draft) => {
      const sheet = dialog.querySelector(".sheets").appendChild(make("section"));
      // One answer after another, so that none is lost to a slower one.
      const answer = (...changes) => (busy = busy.then(async () => {
        // Another sheet has its own header row.
        const stale = changes.some(([path]) => path[0] === "sheet") ? [[["header_row"], ""]] : [];
        const mapping = [...stale, ...changes].reduce((soFar, change) => withAnswer(soFar, ...change), draft.mapping);
        const response = await post("draft", [mapping]);
        if (response) Object.assign(draft, await response.json());
        if (response) show();
      }));
      function show() {
        const focused = sheet.contains(document.activeElement) ? document.activeElement : null;
        const typed = focused?.tagName === "INPUT" ? focused.value : null;
        const wasOpen = (kind) => sheet.querySelector(`details.${kind}`)?.open;
        const lacksWind = draft.questions.some((one) => one.required && one.path.at(-1) === "quantity");
        const names = draft.files.length > 1 ? `${draft.files[0]} and ${draft.files.length - 1} more` : draft.files[0];
        const earlier = draft.remembered ? " Your earlier answers for this header are filled in." : "";
        sheet.replaceChildren(
          make("div", { className: "side-heading" }, make("h3", {}, names),
            make("button", { className: "link", onclick: () => saveMapping(draft) }, "Save mapping")),
          make("p", { className: "note" }, `${draft.format_title}.${earlier}`),
          ...draft.doubts.map((text) => make("p", { className: "notice warning" }, text)),
          make("div", { className: "questions" }, [...draft.questions, ...ALWAYS].map((one) => question(one, draft, answer))),
          firstLines(draft, answer, wasOpen("lines")),
          columns("read", "Columns that are read", draft, (column) => !column.left_out, quantities, answer, wasOpen("read") ?? true),
          columns("left", "Columns that are not", draft, (column) => column.left_out, quantities, answer, wasOpen("left") ?? lacksWind),
          make("ul", { className: "note" }, draft.warnings.slice(draft.doubts.length).map((text) => make("li", {}, text))),
        );
        const again = [...sheet.querySelectorAll("[name]")].find((input) => input.name === focused?.name);
        if (again && typed !== null) again.value = typed;
        again?.focus();
        const open = drafts.flatMap((one) => one.questions).filter((one) => one.required).length;
        status.textContent = open ? `${open} marked ${open > 1 ? "questions need" : "question needs"} an answer.` : "";
      }
      show();
    });

    (dialog.querySelector(".required :is(input, select)") ?? button).focus();

    button.onclick = async () => {
      await busy;
      const unanswered = dialog.querySelector(".required :is(input, select)");
      if (unanswered || button.getAttribute("aria-busy")) return unanswered?.focus();
      button.setAttribute("aria-busy", "true");
      const response = await post("dataset", drafts.map((draft) => draft.mapping));
      button.removeAttribute("aria-busy");
      if (!response) return;
      imported = true;
      dialog.close();
      app.openDataset((await response.json()).id);
    };
    // More files start the step again, with the answers so far as mappings among them.
    app.addToImport = (more) => {
      const answers = drafts.map((draft) => new File([JSON.stringify(draft.mapping)], "answers.json"));
      dialog.close();
      app.upload([...files.filter((file) => file.name !== "answers.json"), ...more, ...answers]);
    };
    dialog.addEventListener("close", () => {
      app.addToImport = null;
      if (!imported) app.request(`uploads/${upload}`, { method: "DELETE" });
    });
  };
})(window.windprofile);

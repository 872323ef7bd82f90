// The mapping step: how each uploaded file will be read, for the user to correct.
// mapping-fields.js builds the fields. This sends their answers, and then imports the files.

(function (app) {
  const MARKUP = `
    <div class="sheets"></div>
    <div class="chips">
      <button class="primary" name="import">Import</button>
      <button class="chip upload">Add files to join</button>
      <span class="note" role="status"></span>
    </div>`;
  const UNANSWERED = ".required :is(input, select)";

  // A copy of `object` with `value` at the path of keys. The value "" removes the last key.
  function withAnswer(object, path, value) {
    const [key, ...deeper] = path;
    const { [key]: old, ...others } = object;
    if (deeper.length) {
      const inner = Object.hasOwn(object, key) ? old : null;
      return { ...others, [key]: withAnswer(inner ?? {}, deeper, value) };
    }
    return value === "" ? others : { ...others, [key]: value };
  }

  function withChanges(mapping, changes) {
    let changed = mapping;
    // Another sheet has its own header row.
    if (changes.some(({ path }) => path[0] === "sheet")) changed = withAnswer(changed, ["header_row"], "");
    for (const { path, value } of changes) changed = withAnswer(changed, path, value);
    return changed;
  }

  // Builds a draft's section anew, keeping the focus, what is being typed, and which folds are open.
  function showDraft(section, draft, quantities, answer) {
    const focused = section.contains(document.activeElement) ? document.activeElement : null;
    const typed = focused?.tagName === "INPUT" ? focused.value : null;
    const wasOpen = (kind) => section.querySelector(`details.${kind}`)?.open;
    section.replaceChildren(...app.draftFields(draft, quantities, answer, wasOpen));
    const again = [...section.querySelectorAll("[name]")].find((input) => input.name === focused?.name);
    if (!again) return;
    if (typed !== null) again.value = typed;
    again.focus();
  }

  function statusText(drafts) {
    const count = drafts.flatMap((draft) => draft.questions).filter((question) => question.required).length;
    if (count === 0) return "";
    if (count === 1) return "1 marked question needs an answer.";
    return `${count} marked questions need an answer.`;
  }

  app.askForMapping = function ({ upload, drafts, quantities }, files) {
    const dialog = app.dialog("wide mapping", "Check how the files are read", MARKUP);
    const button = dialog.querySelector("[name=import]");
    const status = dialog.querySelector("[role=status]");
    // Answers are sent one after another, so that none is lost to a slower one.
    let allSent = Promise.resolve();
    let imported = false;

    function post(step, mappings) {
      return app.request(`uploads/${upload}/${step}`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(mappings),
      });
    }

    function addSection(draft) {
      const section = document.createElement("section");
      dialog.querySelector(".sheets").append(section);

      async function send(changes) {
        const response = await post("draft", [withChanges(draft.mapping, changes)]);
        if (!response) return;
        Object.assign(draft, await response.json());
        show();
      }
      function answer(...changes) {
        allSent = allSent.then(() => send(changes));
      }
      function show() {
        showDraft(section, draft, quantities, answer);
        status.textContent = statusText(drafts);
      }
      show();
    }

    drafts.forEach(addSection);
    (dialog.querySelector(UNANSWERED) ?? button).focus();

    button.onclick = async () => {
      await allSent;
      const unanswered = dialog.querySelector(UNANSWERED);
      unanswered?.focus();
      if (unanswered || button.getAttribute("aria-busy")) return;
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

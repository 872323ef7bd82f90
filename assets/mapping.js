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
  const REFUSED = "[aria-invalid=true]";
  const ANSWERS_FILE = "answers.json";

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

  const fieldNamed = (section, name) => [...section.querySelectorAll("[name]")].find((one) => one.name === name);

  // Builds a draft's section anew, keeping the focus, the selected text, and which folds are open.
  function showDraft(section, draft, quantities, answer) {
    const focused = section.contains(document.activeElement) ? document.activeElement : null;
    const { name, selectionStart, selectionEnd } = focused ?? {};
    const wasOpen = (kind) => section.querySelector(`details.${kind}`)?.open;
    section.replaceChildren(...app.draftFields(draft, quantities, answer, wasOpen));
    const again = fieldNamed(section, name);
    again?.focus();
    if (again?.type === "text") again.setSelectionRange(selectionStart, selectionEnd);
  }

  // A refused answer stays in its field, marked, until it is changed.
  function showRefused(section, refused) {
    for (const { name, typed } of refused.values()) {
      const field = fieldNamed(section, name);
      if (field?.type === "text") Object.assign(field, { value: typed, ariaInvalid: "true" });
    }
  }

  function statusText(drafts, refusals) {
    if (refusals) return "The marked answer was not taken. Correct it, or empty its field.";
    const count = drafts.flatMap((draft) => draft.questions).filter((question) => question.required).length;
    if (count === 0) return "";
    if (count === 1) return "1 marked question needs an answer.";
    return `${count} marked questions need an answer.`;
  }

  app.askForMapping = function ({ upload, drafts, quantities }, uploaded) {
    const files = uploaded.filter((file) => file.name !== ANSWERS_FILE);
    const dialog = app.dialog("wide mapping", "Check how the files are read", MARKUP);
    const button = dialog.querySelector("[name=import]");
    const status = dialog.querySelector("[role=status]");
    // Answers are sent one after another, so that none is lost to a slower one.
    let allSent = Promise.resolve();
    let hasAnswers = uploaded.length > files.length;
    let imported = false;

    function post(step, mappings) {
      return app.request(`uploads/${upload}/${step}`, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(mappings),
      });
    }

    // Returns the function that sends the section's refused answers again.
    function addSection(draft) {
      const section = document.createElement("section");
      dialog.querySelector(".sheets").append(section);
      // By the answer's path: its field's name, what was typed, and the function that sends it.
      const refused = new Map();
      let waiting = 0;
      let isTyping = false;
      let isOutdated = true;

      // The fields are never built anew while one is typed in, or while an answer is on its way.
      function show() {
        if (!isOutdated || isTyping || waiting) return;
        isOutdated = false;
        // A closed fold has no fields, so a refused height would not show.
        if (refused.size) section.querySelector("details.read")?.setAttribute("open", "");
        showDraft(section, draft, quantities, answer);
        showRefused(section, refused);
        status.textContent = statusText(drafts, dialog.querySelector(REFUSED));
      }

      // Gives whether the answer was taken.
      async function send(field, typed, changes) {
        if (field.matches(".number")) {
          const { text, problem } = app.readNumber(typed);
          if (problem) {
            app.complain(`Cannot read “${typed}”. ${problem}.`);
            return false;
          }
          changes = changes.map(({ path }) => ({ path, value: text }));
        }
        const response = await post("draft", [withChanges(draft.mapping, changes)]);
        if (response) Object.assign(draft, await response.json());
        return Boolean(response);
      }

      function answer(field, ...changes) {
        const typed = field.value;
        const key = JSON.stringify(changes[0].path);
        hasAnswers = true;
        isTyping = false;
        function enqueue() {
          waiting += 1;
          allSent = allSent.then(async () => {
            const isTaken = await send(field, typed, changes);
            // A choice that is not taken is seen to spring back, so only a text needs a mark.
            if (isTaken || field.type !== "text") refused.delete(key);
            else refused.set(key, { name: field.name, typed, enqueue });
            waiting -= 1;
            isOutdated = true;
            show();
          });
        }
        enqueue();
      }

      section.addEventListener("input", ({ target }) => (isTyping = target.type === "text"));
      section.addEventListener("focusout", () => {
        isTyping = false;
        // By then the focus is in the next field.
        setTimeout(show);
      });
      show();
      return () => refused.forEach(({ enqueue }) => enqueue());
    }

    const resenders = drafts.map(addSection);
    (dialog.querySelector(UNANSWERED) ?? button).focus();

    button.onclick = async () => {
      await allSent;
      // The line may have failed, and else this says again why an answer is refused.
      resenders.forEach((resend) => resend());
      await allSent;
      const unanswered = dialog.querySelector(REFUSED) ?? dialog.querySelector(UNANSWERED);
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

    // Other files start the step again, with the answers so far as mappings among them.
    // This form stays until the server has read them, but takes no more input.
    let isUploading = false;
    function setUploading(now) {
      isUploading = now;
      for (const part of dialog.querySelectorAll(".sheets, .files, .chips button")) part.inert = now;
      status.textContent = now ? "Reading the files…" : statusText(drafts, dialog.querySelector(REFUSED));
    }
    async function startAgain(others, keptDrafts) {
      if (isUploading) return app.complain("Wait until the last files have been read.");
      await allSent;
      if (dialog.querySelector(REFUSED)) return app.complain("Correct the marked answer first.");
      setUploading(true);
      const answers = keptDrafts.map((draft) => new File([JSON.stringify(draft.mapping)], ANSWERS_FILE));
      function onRefused(reason) {
        setUploading(false);
        app.complain(reason);
      }
      app.upload([...others, ...answers], { onRead: () => dialog.close(), onRefused });
    }
    function takeOut(file) {
      const hasOtherFiles = (draft) => draft.files.some((name) => name !== file.name);
      startAgain(files.filter((other) => other !== file), drafts.filter(hasOtherFiles));
    }
    const addFiles = (more) => startAgain([...files, ...more], drafts);
    app.addToImport = addFiles;
    dialog.querySelector(".sheets").before(...app.uploadedFiles(files, takeOut));

    function mayClose() {
      if (isUploading) return false;
      return !hasAnswers || confirm("Close without importing? Your answers will be lost.");
    }
    dialog.oncancel = (event) => mayClose() || event.preventDefault();
    dialog.querySelector("[aria-label=Close]").onclick = () => mayClose() && dialog.close();
    dialog.addEventListener("close", () => {
      // The next form may be open by now.
      if (app.addToImport === addFiles) app.addToImport = null;
      if (!imported) app.request(`uploads/${upload}`, { method: "DELETE" });
    });
  };
})(window.windprofile);

// The inspection form. Every change is written to the device at once.
import { elementCard } from "./element.js";
import { copyOf, today, uuid, word } from "./page.js";
import { photoBox } from "./photos.js";
import * as store from "./store.js";

export async function newDraft(pack, kind) {
  const uid = uuid();
  const document = { uid, bridge: pack.id, kind, date: today(), notes: "", concern: null, documents: "", conditions: [] };
  await store.put("drafts", uid, { uid, title: pack.title, document, edits: 0, sentEdits: 0, version: null });
  return uid;
}

export function formView(draft, pack) {
  const { root, parts } = copyOf("form-view");
  const form = root.querySelector("form");
  const fields = form.elements;
  const { uid } = draft;
  let cards = [];
  // Elements retired since the draft began have no card, and keep what was recorded of them.
  const orphans = draft.document.conditions.filter(({ element }) => !pack.elements.some(({ id }) => id === element));

  function written() {
    const kind = fields.kind.value;
    const conditions = kind === "annual" ? draft.document.conditions : [...cards.map((card) => card.value()).filter(Boolean), ...orphans];
    const concern = fields.concern.value ? fields.concern.value === "true" : null;
    const documents = kind === "inventory" ? fields.documents.value : "";
    return { ...draft.document, kind, date: fields.date.value || draft.document.date, notes: fields.notes.value, concern, documents, conditions };
  }

  function save(more) {
    const document = (draft.document = written());
    // A conflict stays until the inspector settles it. Any other refusal is worth another try after a change.
    return store.update("drafts", uid, (stored) => Object.assign(stored, { document, edits: stored.edits + 1, queued: false }, !stored.conflict && { problems: null }, more));
  }
  const changed = () => save();
  const leave = () => (location.hash = "");

  function drawElements() {
    const kind = fields.kind.value;
    parts.documents.classList.toggle("d-none", kind !== "inventory");
    fields.documents.disabled = kind !== "inventory";
    cards = (kind === "annual" ? [] : pack.elements).map((element) => {
      const saved = draft.document.conditions.find((condition) => condition.element === element.id);
      const photos = photoBox({ draft: uid, element: element.id, earlier: element.photos, changed });
      return elementCard(element, saved, { optional: kind === "special" || Boolean(draft.revises && !saved), photos, changed });
    });
    parts.elements.replaceChildren(...cards.map(({ card }) => card));
  }

  parts.title.textContent = pack.title;
  parts.number.textContent = pack.number;
  parts.returned.hidden = !draft.returnedNote;
  parts.returned.lastElementChild.textContent = draft.returnedNote ?? "";
  parts.problems.hidden = !draft.problems;
  parts.problems.firstElementChild.append(...(draft.problems ?? []).map((text) => Object.assign(document.createElement("li"), { textContent: text })));
  parts.conflict.hidden = !draft.conflict;
  parts.discard.classList.toggle("d-none", Boolean(draft.reviewedAt));
  for (const name of ["kind", "date", "notes", "documents", "concern"]) fields[name].value = draft.document[name] ?? "";
  fields.date.max = today();
  parts.photos.append(photoBox({ draft: uid, element: null, earlier: pack.photos, changed }));
  drawElements();

  fields.kind.addEventListener("input", drawElements);
  form.addEventListener("input", () => (fields.notes.setCustomValidity(""), changed()));
  // The browser cannot point at a field inside a closed card, so the cards are checked here.
  form.noValidate = true;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { concern, documents, kind, conditions, notes } = written();
    const needsNotes = concern || documents === "differ" || (kind === "special" && !conditions.length);
    fields.notes.setCustomValidity(needsNotes && !notes.trim() ? word("need-notes") : "");
    if (!["date", "documents", "concern", "notes"].every((name) => fields[name].reportValidity())) return;
    const unfinished = cards.find((card) => card.fault())?.card;
    if (unfinished) {
      unfinished.open = true;
      unfinished.querySelector("summary").focus();
      return unfinished.scrollIntoView();
    }
    await save({ queued: true });
    leave();
  });
  parts.discard.addEventListener("click", () => confirm(word("discard")) && save({ discarded: true, problems: null }).then(leave));
  parts.keepMine.addEventListener("click", () => save({ version: null, conflict: false, problems: null }).then(leave));
  parts.takeTheirs.addEventListener("click", () => confirm(word("discard")) && store.dropDraft(uid).then(leave));
  return root;
}

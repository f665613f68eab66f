// The fieldwork page: chooses the view from the address, and keeps trying to send.
import { formView, newDraft } from "./form.js";
import { listView } from "./list.js";
import { copyOf, showStatus, word } from "./page.js";
import * as store from "./store.js";
import { keepBridge, synchronise } from "./sync.js";

const RETRY_MS = 15000;
const PATIENCE_MS = 3000;
const view = document.getElementById("view");
const asked = () => new URLSearchParams(location.hash.slice(1));
let refresh = null;
let busy = 0;

async function exchange() {
  busy++;
  await synchronise(() => view.querySelector("form") && asked().get("draft"));
  busy--;
  await refresh?.();
}

function show(root, update = null) {
  refresh = update;
  view.replaceChildren(root);
  scrollTo(0, 0);
}

/** The latest if it comes quickly, and otherwise the one on the device. */
async function packOf(id) {
  const kept = await store.get("packs", id);
  const fresh = keepBridge(id).catch(() => kept);
  return kept ? Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]) : fresh;
}

async function showList(message) {
  const list = await listView(message);
  show(list.root, list.refresh);
  exchange();
}

async function route() {
  if (!store.adoptUser()) await exchange();
  if (!store.adoptUser()) return show(copyOf("nobody-view").root);
  const [bridge, kind, uid] = ["bridge", "kind", "draft"].map((name) => asked().get(name));
  if (bridge) {
    const pack = await packOf(Number(bridge));
    if (!pack) return showList(word("no-pack"));
    const begun = (await store.all("drafts")).find(({ document, discarded, revises }) => !discarded && !revises && document.bridge === pack.id && document.kind === kind);
    history.replaceState(null, "", `#draft=${begun?.uid ?? (await newDraft(pack, kind ?? "principal"))}`);
    return route();
  }
  if (!uid) return showList();
  if (!(await store.get("drafts", uid))) await exchange();
  const draft = await store.get("drafts", uid);
  const pack = draft && (await store.get("packs", draft.document.bridge));
  return pack ? show(formView(draft, pack)) : showList();
}

if (navigator.serviceWorker) navigator.serviceWorker.register("/field-worker.js").catch(() => null); // fails when offline
else showStatus("insecure", true);
navigator.storage?.persist?.();
addEventListener("hashchange", route);
addEventListener("online", exchange);
setInterval(() => busy || exchange(), RETRY_MS);
// With a connection, first learn who is logged in: the device may have changed hands.
await Promise.race([exchange(), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
route();

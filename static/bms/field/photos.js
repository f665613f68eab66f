// The photos of one element, or of the bridge as a whole.
import { copyOf, uuid, word } from "./page.js";
import * as store from "./store.js";

const MAX_BYTES = 50 * 1024 * 1024;

function figure(blob, name, onRemove) {
  const { root, parts } = copyOf("photo-item");
  const [image, button] = [root.querySelector("img"), root.querySelector("button")];
  // Not every browser can show HEIC. The name then stands in until the server has made a copy.
  if (name) image.alt = name;
  if (blob) image.src = URL.createObjectURL(blob);
  image.addEventListener("click", () => window.open(image.src));
  (onRemove ? parts.earlier : button).remove();
  if (onRemove) button.addEventListener("click", onRemove);
  return root;
}

export function photoBox({ draft, element, earlier, changed }) {
  const { root, parts } = copyOf("photo-box");
  const input = root.querySelector("input");

  async function draw() {
    const own = (await store.photosOf(draft)).filter((photo) => photo.element === element && !photo.removed);
    const figures = [];
    for (const url of earlier.filter((url) => !own.some((photo) => photo.url === url))) figures.push(figure(await store.get("images", url)));
    for (const photo of own) {
      const remove = () => store.update("photos", photo.key, (stored) => (stored.removed = true)).then(changed).then(draw);
      figures.push(figure(photo.blob ?? (await store.get("images", photo.url)), photo.name, remove));
    }
    parts.list.replaceChildren(...figures);
  }

  input.addEventListener("change", async () => {
    for (const file of [...input.files]) {
      if (file.size > MAX_BYTES) {
        alert(word("large-photo"));
        continue;
      }
      // A File may only point at the camera's own copy, which can be gone by the time there is a signal.
      const blob = new Blob([await file.arrayBuffer()], { type: file.type });
      const uid = uuid();
      const key = `${draft}/${uid}`;
      await store.put("photos", key, { key, uid, draft, element, blob, name: file.name, at: Date.now() });
    }
    input.value = "";
    await changed();
    await draw();
  });
  draw();
  return root;
}

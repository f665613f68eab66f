// What the device keeps. Each user has a database of their own, so nobody sends or sees another's work.
import { showStatus } from "./page.js";

const USER = "bms-field-user";
const databases = new Map();

export const setUser = (id) => localStorage.setItem(USER, id);

// Should somebody log in or out in another tab, this page must not go on writing as if they were the same person.
export let owner = null;
export function adoptUser() {
  owner ??= localStorage.getItem(USER);
  return owner;
}

function database() {
  if (!databases.has(owner)) {
    const opening = indexedDB.open(`bms-field-${owner}`, 1);
    opening.onupgradeneeded = () => ["lists", "packs", "drafts", "photos", "images"].forEach((name) => opening.result.createObjectStore(name));
    databases.set(owner, new Promise((resolve, reject) => Object.assign(opening, { onsuccess: () => resolve(opening.result), onerror: () => reject(opening.error) })));
  }
  return databases.get(owner);
}

async function transact(name, mode, work) {
  try {
    const transaction = (await database()).transaction(name, mode, { durability: "strict" });
    const request = work(transaction.objectStore(name));
    await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
    return request.result;
  } catch (error) {
    showStatus("storage", true);
    throw error;
  }
}

export const get = (name, key) => transact(name, "readonly", (store) => store.get(key));
export const all = (name) => transact(name, "readonly", (store) => store.getAll());
export const keys = (name) => transact(name, "readonly", (store) => store.getAllKeys());
export const put = (name, key, value) => transact(name, "readwrite", (store) => store.put(value, key));
export const remove = (name, key) => transact(name, "readwrite", (store) => store.delete(key));

/** Change a record in one transaction, so that typing and sending cannot overwrite each other. */
export function update(name, key, change) {
  return transact(name, "readwrite", (store) => {
    const reading = store.get(key);
    reading.onsuccess = () => reading.result && (change(reading.result), store.put(reading.result, key));
    return reading;
  });
}

export const photosOf = async (uid) => (await all("photos")).filter((photo) => photo.draft === uid).sort((a, b) => a.at - b.at);

export async function dropDraft(uid) {
  await remove("drafts", uid);
  for (const photo of await photosOf(uid)) await remove("photos", photo.key);
}

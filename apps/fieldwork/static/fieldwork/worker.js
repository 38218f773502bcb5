// The service worker. The server puts VERSION, and FILES with their checksums, before this text.
// It keeps the app's own files and nothing else: walls and visits are in each user's database.

const PAGE = registration.scope;
const CACHE = `${PAGE} ${VERSION}`;

async function keepAll() {
  const page = await fetch(PAGE, { cache: "no-store", redirect: "error" });
  if (!page.ok || !page.headers.has("X-Field-App")) throw new Error("Something else answered for the app.");
  const cache = await caches.open(CACHE);
  await cache.addAll(Object.entries(FILES).map(([url, integrity]) => new Request(url, { integrity, cache: "reload" })));
  await cache.put(PAGE, page);
  await skipWaiting();
}

async function dropOlder() {
  for (const name of await caches.keys()) {
    if (name.startsWith(`${PAGE} `) && name !== CACHE) await caches.delete(name);
  }
  await clients.claim();
}

// The kept copy comes first, since one bar of signal is slower than none.
async function answer(request, url) {
  return (await caches.match(url, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);
}

// If installing fails, the older worker and its files stay, and the browser tries again later.
addEventListener("install", (event) => event.waitUntil(keepAll()));
addEventListener("activate", (event) => event.waitUntil(dropOlder()));
addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const isOurs = origin + pathname === PAGE || (origin === location.origin && pathname in FILES);
  if (isOurs && event.request.method === "GET") event.respondWith(answer(event.request, origin + pathname));
});

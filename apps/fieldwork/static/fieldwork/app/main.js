// Starts the app for whoever is signed in, and shows the page that the address names after its #.

import { linkTerms } from "../../glossary/links.js";
import { currentUser, leave } from "./device.js";
import { actions, button, buttonLink, fill, make, paragraph, showTrouble } from "./dom.js";
import { glossaryPage } from "./glossary-page.js";
import { queuePage, unsentVisits } from "./queue-page.js";
import { sync } from "./sending.js";
import { NoAnswer, connect, link } from "./server.js";
import { ROOT, Store, changes } from "./store.js";
import { visitPage } from "./visit-page.js";
import { wallPage } from "./wall-page.js";
import { movePage, takePage, wallsPage } from "./walls-page.js";

// Each gives its `title` and `nodes`, an `update` if it follows the database, and a node to `focus` if not its heading.
const PAGES = { walls: wallsPage, take: takePage, wall: wallPage, visit: visitPage, visits: queuePage, move: movePage, glossary: glossaryPage, account: accountPage };
const LINK_STATES = { offline: "No connection. Visits wait on this device.", busy: "The server is busy. Visits wait on this device." };
const byId = (id) => document.getElementById(id);
let opensOffline = false;
let page;

function show({ title, nodes, focus }) {
  const heading = make("h1", { tabIndex: -1 }, title);
  document.title = `${title} | assetdb field`;
  fill(document.querySelector("main"), heading, nodes);
  heading.focus();
  scrollTo(0, 0);
  focus?.focus();
}

// Only a wall's page has sentences to link. Its first line and its small headings are users' own names.
function linkToGlossary() {
  if (!location.hash.startsWith("#wall/")) return;
  const addressOf = (anchor) => `#glossary/${anchor}`;
  linkTerms(document.querySelector("main"), { addressOf, except: "main > div > .quiet, h3" });
}

async function route(store) {
  const { hash } = location;
  const [name, argument] = hash.slice(1).split("/");
  const next = await (Object.hasOwn(PAGES, name) ? PAGES[name] : wallsPage)(store, argument ?? "");
  if (hash !== location.hash) return;
  page = next;
  showTrouble("");
  show(page);
  linkToGlossary();
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === (hash || "#walls") ? "page" : null;
}

function accountPage(store) {
  const signOut = async () => {
    if (!(await leave(store.userId))) return;
    history.replaceState(null, "", ROOT);
    location.reload();
  };
  const nodes = [
    paragraph("", `Signed in as ${currentUser().name}.`),
    paragraph("", "To install the app, choose “Install” or “Add to Home Screen” in the browser's menu. On an iPhone do so first: the installed app has its own storage."),
    paragraph("", "Visits are sent only while the app is open. To clear the browser's data deletes the unsent ones."),
    actions(buttonLink("The desk pages", byId("desk").href), button("Sign out", signOut)),
  ];
  return { title: "Account", nodes };
}

function showLink() {
  if (link.state === "signed-out") {
    fill(byId("link"), "Your sign-in has expired. Visits wait on this device. ", make("a", { href: byId("sign-in").href }, "Sign in"));
  } else {
    fill(byId("link"), LINK_STATES[link.state], !opensOffline && " Not yet ready to open with no signal.");
  }
}

async function showUnsent(store) {
  const visits = await unsentVisits(store);
  const isAnyRefused = visits.some((visit) => visit.state === "refused");
  fill(byId("unsent"), visits.length > 0 && `${visits.length} unsent`, isAnyRefused && "!");
  byId("unsent").classList.toggle("refused", isAnyRefused);
}

function keepFiles() {
  navigator.serviceWorker?.register(new URL("worker.js", ROOT)).catch(() => {}); // the header tells if it never works
  navigator.serviceWorker?.ready.then(() => {
    opensOffline = true;
    showLink();
  });
}

async function findUser() {
  try {
    if (!currentUser()) await connect();
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
  }
  if (currentUser()) return currentUser();
  if (link.state === "signed-out") location.replace(byId("sign-in").href);
  show({ title: "Signed out", nodes: [paragraph("", "Signing in needs a connection."), actions(button("Sign in", () => location.reload(), "primary"))] });
  addEventListener("online", () => location.reload());
  return null;
}

async function start() {
  if (!isSecureContext) {
    const cause = "A browser works with no signal only for a site that it reaches over HTTPS. Ask whoever runs this service.";
    return show({ title: "This needs HTTPS", nodes: [paragraph("", cause), actions(buttonLink("The desk pages", byId("desk").href))] });
  }
  const user = await findUser();
  if (!user) return;
  const store = new Store(user.id);
  keepFiles();

  // Another tab may sign out, or sign in as someone else.
  const isStillUser = () => currentUser()?.id === user.id || location.reload();
  const resume = () => isStillUser() && !document.hidden && sync(store);
  addEventListener("storage", isStillUser);
  addEventListener("pageshow", (event) => event.persisted && resume());
  addEventListener("visibilitychange", resume);
  for (const event of ["online", "offline"]) addEventListener(event, () => {
    keepFiles();
    sync(store);
  });
  addEventListener("hashchange", () => route(store));
  changes.addEventListener("link", showLink);
  changes.addEventListener("change", () => Promise.all([showUnsent(store), page?.update?.()]).then(linkToGlossary));

  document.querySelector("nav").hidden = false;
  await Promise.all([route(store), showUnsent(store)]);
  await sync(store);
}

addEventListener("unhandledrejection", ({ reason }) => showTrouble(`That did not work: ${reason?.message || reason?.name}`));
start();

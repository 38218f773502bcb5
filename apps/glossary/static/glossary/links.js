// Links each term to the glossary where it first appears in a page's text.

import { showMeaning } from "./meaning.js";
import { anchorOf, loadGlossary } from "./terms.js";

const LEFT_ALONE = [
  // What has a click of its own
  "a, button, label, legend, summary, select, textarea, datalist, [role=tab], [role=button], .select2, .leaflet-container",
  // What is not prose
  "code, pre, svg, script, style, noscript, .material-symbols-outlined",
  // What a screen reader would read out again if it changed
  "[role=status], [role=alert], [aria-live]",
  // Titles and records, which hold users' own names. Give `translate="no"` to a name that stands elsewhere.
  "h1, td, tbody th, [translate=no]",
  // What an earlier call has linked
  "adb-text",
].join();
const LABELS = "dt, th, h2, h3";
const BADGES = ".adb-lead .adb-status, .badge";
// These open and close, so a link in one is no help to a reader of another.
const FOLDS = "[role=tabpanel], details, [hidden], [x-show]";

// `addressOf` turns a term's anchor into its address, and `except` selects more to leave alone.
// It is safe to call again when the page has changed.
export async function linkTerms(root, { addressOf, except }) {
  const glossary = await loadGlossary();
  if (!glossary) return;
  const terms = glossary.groups.flatMap((group) => group.terms);
  const patterns = new Map(terms.filter((term) => term.phrases).map((term) => [term, patternOf(term.phrases)]));

  const linked = new Map(terms.map((term) => [anchorOf(term), new Set()])); // the folds in which each is linked
  const noteLink = (link) => linked.get(link.dataset.term).add(foldsAround(link, root)[0]);
  root.querySelectorAll("a.adb-term").forEach(noteLink);

  for (const node of textsIn(root, `${LEFT_ALONE}, ${except}`)) {
    const folds = foldsAround(node.parentElement, root);
    const isNew = ({ term }) => !folds.some((fold) => linked.get(anchorOf(term)).has(fold));
    const mentions = mentionsIn(node, terms, patterns).filter(isNew);
    if (mentions.length) insertLinks(node, mentions, addressOf).forEach(noteLink);
  }
}

// A phrase that is joined to more, as in "T/coupon-1" or "MSE_2", is part of a name.
function patternOf(phrases) {
  const choices = phrases.map((phrase) => phrase.replace(/^[a-z]/, (first) => `[${first}${first.toUpperCase()}]`));
  return new RegExp(`(^|[\\s(“])((?:${choices.join("|")})s?)(?![\\p{L}\\d_/-])`, "u");
}

function textsIn(root, leftAlone) {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT, (node) => {
    if (node instanceof Element) return node.matches(leftAlone) ? NodeFilter.FILTER_REJECT : NodeFilter.FILTER_SKIP;
    return node.data.trim() ? NodeFilter.FILTER_ACCEPT : NodeFilter.FILTER_SKIP;
  });
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  return texts;
}

// From the nearest out to the root. The parts of one of Unfold's tabs share their `x-show`, and count as one.
function foldsAround(element, root) {
  const folds = [];
  for (let each = element; each !== root; each = each.parentElement) {
    if (each.matches(FOLDS)) folds.push(each.getAttribute("x-show") ?? each);
  }
  return [...folds, root];
}

// The first mention of each term in a text, in order.
function mentionsIn(node, terms, patterns) {
  const whole = node.data.trim();
  const isLabel = node.parentElement.matches(LABELS);
  const isBadge = node.parentElement.matches(BADGES);
  const named = terms.find((term) => (isLabel && term.labels?.includes(whole)) || (isBadge && term.badges?.includes(whole)));
  if (named) return [{ term: named, start: node.data.indexOf(whole), words: whole }];

  const ours = isLabel ? node.data.split(":")[0] : node.data; // after a heading's colon comes a user's name
  const mentions = [];
  for (const [term, pattern] of patterns) {
    const match = pattern.exec(ours);
    if (match) mentions.push({ term, start: match.index + match[1].length, words: match[2] });
  }
  return mentions.sort((one, other) => one.start - other.start);
}

function insertLinks(node, mentions, addressOf) {
  // One element that no style names stands in for the text, so that a flex box still has one item there.
  const holder = document.createElement("adb-text");
  const isInForm = Boolean(node.parentElement.closest("form"));
  let end = 0;
  for (const { term, start, words } of mentions) {
    const link = linkTo(term, words, addressOf);
    if (isInForm) link.tabIndex = -1; // Tab must still go from one field straight to the next
    holder.append(node.data.slice(end, start), link);
    end = start + words.length;
  }
  holder.append(node.data.slice(end));
  node.replaceWith(holder);
  return [...holder.children];
}

function linkTo(term, words, addressOf) {
  const link = document.createElement("a");
  link.className = "adb-term";
  link.dataset.term = anchorOf(term);
  link.href = addressOf(anchorOf(term));
  link.title = term.meaning;
  link.textContent = words;
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // a new tab or window
    event.preventDefault();
    showMeaning(term, link);
  });
  return link;
}

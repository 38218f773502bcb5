// Links the terms on each of the desk's pages. The field app does the same for its own.

import { linkTerms } from "./links.js";

// A wall's name stands in its page's title, or after the bold link to it.
const NAMES = ".adb-title, .adb-wall-place, :is(span, p):has(> a > strong), .readonly";

const content = document.getElementById("content");
const glossaryAddress = document.querySelector("link[rel=help]").href;

if (content) {
  const addressOf = (anchor) => `${glossaryAddress}#${anchor}`;
  linkTerms(content, { addressOf, except: `${NAMES}, #changelist-filter, .adb-glossary` });
}

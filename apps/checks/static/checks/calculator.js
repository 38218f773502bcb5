// A result must not be read as that of inputs that were changed after it.
document.getElementById("inputs").addEventListener("input", () => {
  document.getElementById("outdated")?.removeAttribute("hidden");
  document.getElementById("answer")?.classList.add("adb-outdated");
});

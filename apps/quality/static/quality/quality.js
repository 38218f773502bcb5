document.getElementById("tick-all")?.addEventListener("change", (event) => {
  for (const box of document.querySelectorAll("input[name=doubt]")) box.checked = event.target.checked;
});

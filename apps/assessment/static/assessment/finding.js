// Comforts for the bar of filters, which also works without them.
(() => {
  const bar = document.querySelector(".adb-narrowing");
  const form = bar.querySelector("form");
  const ticks = form.querySelector(".adb-statuses");

  const phone = matchMedia("(width < 40rem)");
  const fold = () => (bar.open = !phone.matches || "stayOpen" in bar.dataset);
  phone.addEventListener("change", fold);
  fold();

  // Keeps the address short enough to read and to pass on.
  form.addEventListener("formdata", ({ formData }) => {
    for (const field of form.querySelectorAll("[name]:not([data-kept])")) {
      if (formData.getAll(field.name).every((value) => !value.trim())) formData.delete(field.name);
    }
  });

  ticks.addEventListener("change", () => {
    const labels = [...ticks.querySelectorAll(":checked")].map((tick) => tick.parentNode.textContent);
    ticks.querySelector("summary").textContent = labels.join(", ") || "All";
  });
  ticks.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    ticks.open = false;
    ticks.querySelector("summary").focus();
  });
  document.addEventListener("click", ({ target }) => ticks.contains(target) || (ticks.open = false));
})();

// On every admin page: clears what the last user left in this browser, and warns before signing out.

(() => {
  const userId = Number(new URL(document.currentScript.src).searchParams.get("user"));
  if (!userId) return;
  const device = import("./app/device.js");
  const isSignOut = (form) => form.getAttribute("action")?.endsWith("/logout/");

  addEventListener("submit", async (event) => {
    if (!isSignOut(event.target)) return;
    event.preventDefault();
    // A browser that keeps nothing has nothing to clear, and must still sign out.
    const agreed = await device.then(({ leave }) => leave(userId)).catch(() => true);
    if (agreed) event.target.submit();
  });

  addEventListener("DOMContentLoaded", async () => {
    const { owesSignOut, noticeUser } = await device;
    if (owesSignOut()) [...document.forms].find(isSignOut)?.submit();
    else await noticeUser(userId);
  });
})();

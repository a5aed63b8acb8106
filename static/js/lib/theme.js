// A plain script in the head, so that the chosen theme is set before anything is painted.
document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "system";

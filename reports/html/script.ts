/** The SHA-256 of SCRIPT, by which the page's policy lets it run. A test gives the new value after an edit. */
export const SCRIPT_HASH = '5HaNXNKdD3WMj4KPSNAm4haFFHI1FHUeMTNkNeUQGxg=';

/** Filters, links, copy buttons and printing. The pages read in full without it. */
export const SCRIPT = `
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const form = document.querySelector('.filters');
const rows = all('[data-level]').map((element) => ({ element, text: element.textContent.toLowerCase() }));

function filter() {
  const { search, ...chosen } = Object.fromEntries(new FormData(form));
  const words = search.toLowerCase().split(' ');
  for (const { element, text } of rows) {
    const fits = Object.entries(chosen).every(([name, value]) => !value || element.dataset[name] === value);
    element.hidden = !fits || !words.every((word) => text.includes(word));
  }
  for (const group of all('[data-group]')) group.hidden = !group.querySelector('[data-level]:not([hidden])');
  const shown = rows.filter(({ element }) => !element.hidden).length;
  document.querySelector('.shown').textContent =
    shown < rows.length ? 'Showing ' + shown + ' of ' + rows.length + ' requirements.' : '';
}

function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest('[hidden]')) form.reset();
  if (target.matches('details')) target.open = true;
  if (target.matches('details, #dataset')) target.querySelector('details')?.setAttribute('open', '');
  target.scrollIntoView();
  target.querySelector(':scope > summary')?.focus({ preventScroll: true });
}

async function copy(button) {
  const command = button.parentElement.querySelector('pre');
  try {
    await navigator.clipboard.writeText(command.textContent);
    button.textContent = 'Copied';
  } catch {
    getSelection().selectAllChildren(command);
    button.textContent = 'Selected';
  }
  button.addEventListener('blur', () => (button.textContent = 'Copy'), { once: true });
}

form.addEventListener('input', filter);
form.addEventListener('submit', (event) => event.preventDefault());
form.addEventListener('reset', () => {
  // The event comes before the browser has cleared the fields.
  for (const field of all('[name]', form)) field.value = '';
  filter();
});
addEventListener('hashchange', () => reveal(location.hash));
addEventListener('pageshow', filter);
document.addEventListener('click', ({ target }) => {
  if (target.matches('.copy')) copy(target);
  // A link to the place where we already are changes no hash.
  if (target.closest('a')?.getAttribute('href') === location.hash) reveal(location.hash);
});

let openedForPrint = [];
addEventListener('beforeprint', () => {
  openedForPrint = all('details:is(.finding, .rule.fail, .rule.warning, .notice *):not([open])');
  for (const details of openedForPrint) details.open = true;
});
addEventListener('afterprint', () => {
  for (const details of openedForPrint) details.open = false;
});

for (const control of all('.filters, .copy')) control.hidden = false;
reveal(location.hash);
`;

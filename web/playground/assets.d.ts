// What build.mjs lets the scripts import.

declare module "*.html" {
  const text: string;
  export default text;
}

declare module "*.wasm?url" {
  const url: string;
  export default url;
}

/** The files that come with the page, in the groups of its menu. */
declare module "bundled" {
  const groups: { title: string; files: { path: string; title: string; text: string }[] }[];
  export default groups;
}

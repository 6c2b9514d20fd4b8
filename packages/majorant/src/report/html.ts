import { readFileSync } from 'node:fs'
import type { FrontData, RunsData } from './data.js'

/** One file that needs no network. Users' text is only ever JSON data in it, which the page shows as text. */
export function reportHtml(data: FrontData | RunsData): string {
  const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8')
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>Majorant report</title>
<style>${asset('page.css')}</style>
<main><noscript>This report needs JavaScript.</noscript></main>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${asset('page.js')}</script>
</html>
`
}

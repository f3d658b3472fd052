/*! Includes Preact, Copyright (c) 2015-present Jason Miller, under the MIT licence, whose terms are in LICENSE. */
import { render } from 'preact';
import { App } from './app.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/pages.css';
import './styles/operating.css';
import './styles/importing.css';

// A file dropped beside its target would replace the page.
for (const type of ['dragover', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes('Files')) {
      event.preventDefault();
    }
  });
}

render(<App />, document.getElementById('app')!);

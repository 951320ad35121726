// First, so that each part's own styles come after the base styles.
import './style.css';
import { render } from 'preact';
import { App } from './shell/app.js';

render(<App />, document.getElementById('app') as HTMLElement);

import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/surfaces.css';
import './print/print.css';
import './shell/shell.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.tsx';
import { listenForCommands } from './shell/commands.ts';

listenForCommands();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);

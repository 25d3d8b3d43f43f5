// The live page. Names reach it as text, or inside HTML that the server has escaped.
const pollMilliseconds = 1000;
const patienceMilliseconds = 10000;
const byId = id => document.getElementById(id);
const picker = document.querySelector('#live .picker');
const sensorList = picker.querySelector('select');
const live = { state: null, network: null, version: null, sensor: null, overview: null, heardAt: null };

function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
}

async function ask(path, method = 'GET', body) {
    const token = sessionStorage.getItem('token');
    const reply = await fetch(path, {
        method,
        body: body && JSON.stringify(body),
        headers: token ? { Authorization: `Bearer ${token}` } : {},
        signal: AbortSignal.timeout(patienceMilliseconds),
    });
    const content = await reply.json();
    if (!reply.ok) {
        throw Object.assign(new Error(content.error), { status: reply.status });
    }

    return content;
}

const labelOf = sensor => live.network?.labels[live.network.sensors.indexOf(sensor)] ?? sensor;
const shortTime = time => time.slice(0, 10) === live.state.health.origin?.slice(0, 10) ? time.slice(11, 16) : time.slice(0, 16).replace('T', ' ');
const rounded = value => value.toLocaleString('en', Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

// Redraws a part only when what it shows has changed, and keeps the keyboard's place in it.
function renew(part, shown, draw, fallback) {
    const key = JSON.stringify(shown);
    if (part.shown === key) {
        return;
    }

    const focused = part.contains(document.activeElement) && document.activeElement.dataset.key;
    part.shown = key;
    draw();
    if (focused) {
        const same = [...part.querySelectorAll('[data-key]')].find(item => item.dataset.key === focused);
        (same ?? fallback)?.focus({ preventScroll: true });
    }
}

function button(key, text, act, label) {
    const made = element('button', { type: 'button', ariaLabel: label ?? null }, text);
    made.dataset.key = key;
    made.addEventListener('click', async () => {
        try {
            await act();
            await update();
        } catch (error) {
            made.after(element('output', {}, error.message));
        }
    });
    return made;
}

function showStatus(text, isSound) {
    renew(byId('status'), text, () => byId('status').textContent = text);
    byId('status').className = isSound ? '' : 'stale';
    byId('live').classList.toggle('outdated', !isSound);
}

function alertCard(alert) {
    const name = alert.sensor ? labelOf(alert.sensor) : 'The whole network';
    const what = {
        low: 'Far lower than expected',
        high: 'Far higher than expected',
        silent: alert.sensor ? 'The counter is silent' : 'The feed has stopped',
        stuck: 'The counter is stuck',
    }[alert.kind];
    const when = alert.ended ? `from ${shortTime(alert.start)} to ${shortTime(alert.ended)}` : `since ${shortTime(alert.start)}`;
    const figures = alert.observed === null || alert.expected === null
        ? ''
        : ` At ${shortTime(alert.raised)} it read ${rounded(alert.observed)}, against ${rounded(alert.expected)}.`;
    const title = alert.sensor ? button(`open ${alert.id}`, name, () => choose(alert.sensor)) : element('strong', {}, name);
    title.className = 'name';
    const acknowledge = () => ask('events/acknowledge', 'POST', { alert: alert.id });
    const action = alert.acknowledged
        ? Object.assign(button(`acknowledge ${alert.id}`, 'Acknowledged', () => {}), { ariaDisabled: 'true' })
        : button(`acknowledge ${alert.id}`, 'Acknowledge', acknowledge, `Acknowledge the alert of ${name}`);
    const isNew = !alert.acknowledged && !alert.ended;
    return element('li', { className: isNew ? 'new' : '' }, title, element('span', {}, `${what} ${when}.${figures}`), alert.ended ? '' : action);
}

function eventCard(event) {
    const name = event.sensor ? labelOf(event.sensor) : 'All sensors';
    const span = `from ${shortTime(event.from)} ${event.to ? `to ${shortTime(event.to)}` : 'until further notice'}`;
    const hasBegun = event.from <= (live.state.health.origin ?? '');
    const action = hasBegun
        ? button(`event ${event.id}`, 'End now', () => ask(`events/${event.id}/end`, 'POST'), `End the event at ${name} now`)
        : button(`event ${event.id}`, 'Remove', () => ask(`events/${event.id}`, 'DELETE'), `Remove the event at ${name}`);
    return element('li', {}, element('strong', { className: 'name' }, name), element('span', {}, `${event.kind} ${span}`), action);
}

function showState({ health, alerts, events, scores }) {
    const open = alerts.filter(alert => !alert.ended).sort((one, other) => !!one.acknowledged - !!other.acknowledged || other.id - one.id);
    const ended = alerts.filter(alert => alert.ended).reverse();
    const heading = open.length ? `${open.length} open alert${open.length > 1 ? 's' : ''}` : 'No open alerts';
    const cards = (id, items, card, fallback) =>
        renew(byId(id), [items, health.origin?.slice(0, 10), !!live.network, id === 'events' && health.origin], () =>
            byId(id).replaceChildren(...items.map(card)), fallback);
    const row = (tag, cells) => element('tr', {}, ...cells.map((cell, column) => element(tag, { className: column ? 'number' : '' }, cell)));

    byId('simulated').hidden = !health.simulated;
    showStatus(health.message.replace(/(\d)T(\d\d:\d\d):00/g, '$1 $2'), health.status === 'ok');
    document.title = open.length ? `(${open.length}) Traffic now` : 'Traffic now';
    renew(byId('alerts-heading'), heading, () => byId('alerts-heading').textContent = heading);
    cards('problems', health.problems.filter(problem => problem !== health.message), problem => element('li', { className: 'notice' }, problem));
    cards('alerts', open, alertCard, byId('alerts-heading'));
    cards('ended', ended, alertCard, byId('alerts-heading'));
    cards('events', events, eventCard, byId('events-heading'));
    byId('scores').replaceChildren(
        row('th', ['Ahead', 'Mean error', 'Baseline', 'In the band', 'Forecasts']),
        ...scores.map(({ ahead, score }) =>
            row('td', [ahead, rounded(score.mae), rounded(score.baseline_mae), `${Math.round(100 * score.coverage)}%`, score.count.toLocaleString('en')])));
    markSensors();
}

function markSensors() {
    const alerted = new Set(live.state.alerts.filter(alert => !alert.ended).map(alert => alert.sensor));
    for (const link of document.querySelectorAll('[data-sensor]')) {
        link.classList.toggle('alerted', alerted.has(link.dataset.key));
        link.classList.toggle('chosen', link.dataset.key === live.sensor);
    }
}

function showNetwork(network) {
    const linked = part => part.querySelectorAll('[data-sensor]').forEach(link => {
        link.dataset.key = network.sensors[link.dataset.sensor];
        onChoice(link, () => choose(link.dataset.key));
    });

    byId('answer').innerHTML = network.answer;
    renew(byId('warnings'), network.warnings, () => byId('warnings').innerHTML = network.warnings);
    renew(byId('map'), [network.map, network.sensors], () => {
        byId('map').innerHTML = network.map;
        byId('map').hidden = !network.map;
        byId('map').querySelector('.legend')?.append(element('span', {}, element('i', { className: 'alerted' }), 'open alert'));
        linked(byId('map'));
        byId('map').querySelectorAll('svg').forEach(startMap);
    });
    renew(byId('overview'), network.overview, () => {
        const fresh = element('div', { innerHTML: network.overview });
        linked(fresh);
        if (live.overview) {
            live.overview([...fresh.querySelector('tbody').rows]);
        } else {
            byId('overview').replaceChildren(...fresh.children);
            live.overview = startOverview(byId('overview'));
        }
    });

    const byLabel = network.sensors.map((sensor, index) => [network.labels[index], sensor]).sort((one, other) => one[0].localeCompare(other[0], 'en', { numeric: true }));
    renew(sensorList, byLabel, () => sensorList.replaceChildren(...byLabel.map(([label, sensor]) => new Option(label, sensor))));
    live.sensor = network.sensors.includes(live.sensor) ? live.sensor : network.sensors[0];
}

async function showSensor() {
    const sensor = sensorList.value = live.sensor;
    const content = await ask(`page/sensor?name=${encodeURIComponent(sensor)}`);
    if (sensor !== live.sensor) {
        return;
    }

    const [first, last] = [content.observedTimes[0], content.observedTimes.at(-1)].map(time => time.replace(' ', 'T'));
    const shade = alert => ({
        type: 'rect', yref: 'paper', y0: 0, y1: 1, layer: 'below', fillcolor: '#D55E0018', line: { width: 0 },
        x0: alert.start > first ? alert.start.slice(0, 19) : first,
        x1: (alert.ended ?? live.state.health.origin).slice(0, 19),
        label: { text: 'alert', textposition: 'top left' },
    });
    content.layout.shapes = live.state.alerts.filter(alert => alert.sensor === sensor && (alert.ended ?? last) > first).map(shade);

    // A zoom then outlasts the updates, until another sensor is chosen.
    content.layout.uirevision = sensor;
    drawSensor(picker, content, 0);
    markSensors();
}

async function choose(sensor) {
    live.sensor = sensor;
    sensorList.focus({ preventScroll: true });
    picker.scrollIntoView();
    await showSensor();
}

async function update() {
    const state = live.state = await ask('page/state');
    byId('token').hidden = true;
    byId('live').hidden = false;
    if (state.version !== null && state.version !== live.version) {
        showNetwork(live.network = await ask('page/network'));
        await showSensor();
        live.version = state.version;
    }

    live.heardAt = new Date();
    showState(live.state);
}

async function poll() {
    try {
        await update();
    } catch (error) {
        const age = live.heardAt ? ` All that is shown is stale, from ${live.heardAt.toLocaleTimeString()}.` : '';
        byId('token').hidden = error.status !== 401;
        showStatus(error.status === 401 ? `This server needs its token.${age}` : `${error.status ? error.message : 'The server does not answer.'}${age}`, false);
    }

    setTimeout(poll, pollMilliseconds);
}

sensorList.addEventListener('change', () => {
    live.sensor = sensorList.value;
    showSensor();
});

byId('token').addEventListener('submit', event => {
    event.preventDefault();
    sessionStorage.setItem('token', event.target.querySelector('input').value.trim());
});

byId('event').addEventListener('submit', async event => {
    event.preventDefault();
    const { kind, from, to } = Object.fromEntries(new FormData(event.target));
    const output = event.target.querySelector('output');

    // A time of day alone is of the latest readings' day.
    const dated = time => /^\d\d?:\d\d$/.test(time.trim()) ? `${live.state.health.origin.slice(0, 10)} ${time.trim()}` : time;
    try {
        const [added] = await ask('events', 'POST', { sensor: live.sensor, kind, from: dated(from), to: dated(to) });
        output.textContent = `Entered: ${labelOf(added.sensor)}, ${added.kind} from ${shortTime(added.from)}.`;
        await update();
    } catch (error) {
        output.textContent = error.message;
    }
});

poll();

// The chosen site of the annual page. Its texts are figures and our own words, and a site's name is escaped for the chart.
function startAnnual(section) {
    const { year, layout, sites } = dataOf(section);
    const months = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
    const weekdays = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
    const statuses = { O: 'observed', F: 'filled', M: 'missing' };
    const dates = sites[0].days.map((_, day) => new Date(Date.UTC(year, 0, day + 1)).toISOString().slice(0, 10));
    const row = (tag, cells, isNumber) => `<tr>${cells.map((cell, column) => `<${tag} class="${isNumber(column) ? 'number' : ''}">${cell}</${tag}>`).join('')}</tr>`;

    function drawDays(site) {
        const dots = (name, color, holds) =>
            ({ name, x: dates, y: site.days.map((amount, day) => holds(site.statuses[day]) ? amount : null), mode: 'markers', marker: { color, size: 5 } });
        const average = { name: 'annual average', x: [dates[0], dates.at(-1)], y: [site.average, site.average], mode: 'lines', line: { color: '#222222', dash: 'dash', width: 1.5 } };
        const traces = [dots('observed', '#0072B2', status => status === 'O'), dots('estimated, in part or whole', '#D55E00', status => status !== 'O'), average];
        const figure = section.querySelector('figure');
        const titled = structuredClone(layout);
        titled.title.text += `, at ${site.name}`;
        Plotly.react(figure, traces, fitted(titled, figure), chartOptions);
    }

    function draw(index) {
        const site = sites[index];
        const daysOf = month => dates.flatMap((date, day) => date.slice(5, 7) - 1 === month
            ? `<i class="${statuses[site.statuses[day]]}" title="${date}: ${statuses[site.statuses[day]]}"></i>`
            : []);
        const factorOf = cell => site.estimated.includes(cell) ? `<em>${site.factors[cell]?.toFixed(2) ?? ''}</em>` : site.factors[cell]?.toFixed(2) ?? '';
        const factorRows = months.map((month, place) => row('td', [month, ...weekdays.map((_, weekday) => factorOf(7 * place + weekday))], Boolean));

        section.querySelector('.figures').innerHTML = [['Figure', 'Value', 'Rests on'], ...site.figures]
            .map((cells, place) => row(place ? 'td' : 'th', cells, column => column === 1)).join('');
        section.querySelector('.calendar').innerHTML = months.map((month, place) => `<span>${month}</span>${daysOf(place).join('')}`).join('');
        section.querySelector('.factors').hidden = site.factors.length === 0;
        section.querySelector('.factors table').innerHTML = row('th', ['', ...weekdays], Boolean) + factorRows.join('');
        drawDays(site);
    }

    startChooser(section, sites.length, draw);
}

document.querySelectorAll('section.annual').forEach(startAnnual);

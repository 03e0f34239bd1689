// SPDX-License-Identifier: GPL-2.0-only
/*
 * A measurement's CSV file, gnuplot script and PNG image
 */

#include "pixels/plot.h"
#include "util/interrupt.h"
#include "util/process.h"

#define GNUPLOT_TIMEOUT_S	600

/* gnuplot's point types */
#define RING			6
#define DISC			7

const struct opt plot_options[] = {
	{ "-o, --output PREFIX", "write PREFIX.csv, .gp and .png (default: the command's name)",
	  OPT_TEXT(struct plot_files, prefix) },
	{ "--no-plot", "do not run gnuplot, which makes the PNG from the .gp",
	  OPT_FLAG(struct plot_files, no_png) },
	{ }
};

void plot_name(struct plot_files *files, char * const *inputs)
{
	static const char * const endings[PLOT_FILES] = { "csv", "gp", "png" };

	for (size_t i = 0; i < PLOT_FILES; i++) {
		if (snprintf(files->paths[i], PATH_MAX, "%s.%s", files->prefix, endings[i]) >=
		    PATH_MAX)
			usage_error("--output: the name is too long");

		for (char * const *input = inputs; input && *input; input++)
			if (output_is_input(files->paths[i], *input))
				usage_error("the output would replace the frame %s; see --output",
					    *input);
	}
}

int plot_open(struct plot_files *files)
{
	if (output_open(&files->outputs[PLOT_CSV], files->paths[PLOT_CSV]))
		return -1;
	if (output_open(&files->outputs[PLOT_SCRIPT], files->paths[PLOT_SCRIPT]))
		return output_close(&files->outputs[PLOT_CSV], -1);

	return 0;
}

static struct plot_point point_at(const struct plot *plot, unsigned int curve, unsigned int i)
{
	struct plot_point point = { };

	plot->get(plot->data, curve, i, &point);

	return point;
}

/* One block for each curve. Returns the furthest that the points reach each way. */
static struct plot_point write_data(const struct plot *plot, FILE *file)
{
	struct plot_point most = { };

	fputs("$data << END\n", file);
	for (unsigned int curve = 0; curve < plot->curves; curve++) {
		for (unsigned int i = 0; i < plot->points; i++) {
			struct plot_point point = point_at(plot, curve, i);

			fprintf(file, "%.9g %.4f %.4f %d \"%s\"\n", point.x, point.y[0], point.y[1],
				point.ring ? RING : DISC, point.tic);
			most.x = max(most.x, point.x);
			most.y[0] = max(most.y[0], point.y[0]);
			most.y[1] = max(most.y[1], point.y[1]);
		}
		fputs("\n\n", file);
	}
	fputs("END\n", file);

	return most;
}

static void write_panel(const struct plot *plot, unsigned int panel, double highest, FILE *file)
{
	/* Left to itself, gnuplot warns of an empty range if the curve is flat. */
	fprintf(file, "set ylabel '%s'\nset yrange [0:%.4f]\nplot ", plot->y_labels[panel],
		highest ? highest * 1.1 : 1);

	for (unsigned int curve = 0; curve < plot->curves; curve++) {
		struct plot_point point = point_at(plot, curve, 0);

		fprintf(file, "$data index %u using 1:%u:4%s with %s pointtype variable", curve,
			panel + 2, *point.tic ? ":xtic(5)" : "",
			point.slope ? "points" : "linespoints");
		if (point.slope)
			fprintf(file, " linecolor %u notitle, x * %.6g", curve + 1, point.slope);
		fprintf(file, " linecolor %u title '%s'%s", curve + 1, point.title,
			curve + 1 < plot->curves ? ", \\\n     " : "\n");
	}
}

static void write_script(const struct plot *plot, FILE *file)
{
	unsigned int panels = plot->y_labels[1] ? 2 : 1;
	struct plot_point most;

	fputs("# gnuplot prints this plot as a PNG image on standard output.\n", file);
	most = write_data(plot, file);
	fprintf(file, "set terminal pngcairo size 900,700 noenhanced\n"
		"set multiplot layout %u,1 title '%s'\nset xlabel '%s'\n"
		"set pointsize 0.8\nset grid\nset key bottom right\nset lmargin 10\n",
		panels, plot->title, plot->x_label);
	if (plot->fitted_to)
		fprintf(file, "set xrange [0:%.4f]\nset key left top Left reverse\n"
			"set style rectangle back fillcolor rgb '#eaf2fa' fillstyle solid noborder\n"
			"set object rectangle from 0, graph 0 to %.4f, graph 1 behind\n"
			"set label 'fitted range' at %.4f, graph 0.03 right offset -1\n",
			1.05 * most.x, plot->fitted_to, plot->fitted_to);
	for (unsigned int panel = 0; panel < panels; panel++)
		write_panel(plot, panel, most.y[panel], file);
	fputs("unset multiplot\n", file);
}

static int finish(struct plot_files *files, unsigned int which, int status)
{
	status = output_close(&files->outputs[which], status);
	if (!status && !files->quiet)
		say(stdout, "wrote %s", files->paths[which]);

	return status;
}

static int draw(struct plot_files *files)
{
	static char * const argv[] = { "gnuplot", "--default-settings", "/dev/stdin", NULL };
	const char *script = files->paths[PLOT_SCRIPT], *png = files->paths[PLOT_PNG];
	bool missing;
	pid_t pid;
	int ret;

	if (output_open(&files->outputs[PLOT_PNG], png))
		return -1;

	pid = process_start(argv, script, fileno(files->outputs[PLOT_PNG].file));
	missing = pid < 0 && errno == ENOENT;
	if (pid >= 0)
		ret = process_finish(pid, argv[0], deadline_after(GNUPLOT_TIMEOUT_S));
	else
		ret = missing ? -1 : fail_errno("cannot run gnuplot");
	if (!finish(files, PLOT_PNG, ret))
		return 0;

	warning("%s%s was not written; gnuplot prints it from %s, on any machine",
		missing ? "gnuplot is not installed (Debian: gnuplot-nox), so " : "", png, script);

	return missing ? 0 : -1;
}

int plot_close(struct plot_files *files, const struct plot *plot)
{
	int ret;

	if (plot) {
		plot->write_csv(plot->data, files->outputs[PLOT_CSV].file);
		write_script(plot, files->outputs[PLOT_SCRIPT].file);
	}

	ret = finish(files, PLOT_CSV, plot ? 0 : -1);
	ret = finish(files, PLOT_SCRIPT, ret);

	return ret || files->no_png ? ret : draw(files);
}

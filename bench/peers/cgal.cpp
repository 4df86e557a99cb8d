// CGAL as a peer. Each job prints its seconds, without reading and writing, and writes its mesh as OFF.
//   cgal refine DOMAIN.poly EDGE OUT    Mesh_2, to 30 degrees and that longest edge
//   cgal remesh SURFACE SHARE OUT       five isotropic iterations at that share of the diagonal, with creases of 40 degrees
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_mesh_face_base_2.h>
#include <CGAL/Delaunay_mesh_size_criteria_2.h>
#include <CGAL/Delaunay_mesher_2.h>
#include <CGAL/IO/File_poly.h>
#include <CGAL/Polygon_mesh_processing/IO/polygon_mesh_io.h>
#include <CGAL/Polygon_mesh_processing/bbox.h>
#include <CGAL/Polygon_mesh_processing/detect_features.h>
#include <CGAL/Polygon_mesh_processing/remesh.h>
#include <CGAL/Surface_mesh.h>
#include <chrono>
#include <fstream>

using Kernel = CGAL::Epick;
namespace Processing = CGAL::Polygon_mesh_processing;

template <class Work> void timed(Work work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() << '\n';
}

void refine(const char *path, double edge, const char *output) {
  using Storage = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_2<Kernel>,
                                                       CGAL::Delaunay_mesh_face_base_2<Kernel>>;
  using Plane = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Storage>;
  Plane plane;
  std::vector<Kernel::Point_2> seeds;
  std::ifstream file(path);
  CGAL::IO::read_triangle_poly_file(plane, file, std::back_inserter(seeds));
  const CGAL::Delaunay_mesh_size_criteria_2<Plane> bounds(0.25, edge);
  timed([&] { CGAL::refine_Delaunay_mesh_2(plane, seeds.begin(), seeds.end(), bounds); });

  // Loose triangles, so that no index has to be held and counted as CGAL's memory.
  long cells = 0;
  for (auto face : plane.finite_face_handles()) cells += face->is_in_domain();
  std::ofstream off(output);
  off.precision(12);
  off << "OFF\n" << 3 * cells << ' ' << cells << " 0\n";
  for (auto face : plane.finite_face_handles())
    for (int k = 0; k < 3 && face->is_in_domain(); k++) off << face->vertex(k)->point() << " 0\n";
  for (long t = 0; t < cells; t++) off << "3 " << 3 * t << ' ' << 3 * t + 1 << ' ' << 3 * t + 2 << '\n';
}

void remesh(const char *path, double share, const char *output) {
  CGAL::Surface_mesh<Kernel::Point_3> surface;
  if (!Processing::IO::read_polygon_mesh(path, surface)) std::exit(1);
  const auto box = Processing::bbox(surface);
  const double edge = share * std::hypot(box.x_span(), box.y_span(), box.z_span());
  timed([&] {
    auto isCrease = get(CGAL::edge_is_feature, surface);
    Processing::detect_sharp_edges(surface, 40, isCrease);
    Processing::isotropic_remeshing(faces(surface), edge, surface,
                                    CGAL::parameters::edge_is_constrained_map(isCrease).number_of_iterations(5));
  });
  surface.collect_garbage();
  CGAL::IO::write_polygon_mesh(output, surface, CGAL::parameters::stream_precision(12));
}

int main(int, char **words) {
  (std::string(words[1]) == "refine" ? refine : remesh)(words[2], std::atof(words[3]), words[4]);
}

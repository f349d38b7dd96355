site_name: VariationalSegmentation
docs_dir: ../../build/site-source
site_dir: ../../build/site
use_directory_urls: false
theme: { name: readthedocs, highlightjs: false }
extra_css: [site.css]
validation: { omitted_files: warn, unrecognized_links: warn, anchors: warn }
nav:
  - index.md
  - Methods: [segment.md, objects.md, time.md, model.md, teach.md, trust-region.md, normalized-cut.md, mixture.md, level-set.md, rough-masks.md, measure.md]
  - Ways in: [napari.md, serve.md, command.md, python.md, slicer.md, inputs.md, examples.md]
  - Reference:
      - C++: reference/cpp/annotated.html
      - Python: reference/python/varseg.html
  - About: [measurements.md, building.md, architecture.md]

from django.urls import include, path

from elicit.live.slim import views as slim
from elicit.live.views import console, controls, guided, looking_back, stage

for_staff = [
    path("", console.console, name="exercise"),
    path("room/", console.room, name="room"),
    path("advance/", console.advance, name="advance"),
    path("rounds/<int:round>/moderate/", console.moderate, name="moderate"),
    path("item/", controls.item, name="show_item"),
    path("timer/", controls.timer, name="timer"),
    path("deadline/", controls.deadline, name="deadline"),
    path("comment/", controls.comment, name="staff_comment"),
    path("pass/", controls.pass_turn, name="pass_turn"),
    path("ideas/", controls.list_idea, name="list_idea"),
    path("adopt/", controls.adopt, name="adopt_ideas"),
    path("steps/<slug:subject>/", guided.step, name="step"),
    path("steps/<slug:subject>/playback/", guided.play_back, name="step_playback"),
    path("dissent/", controls.dissent, name="staff_dissent"),
    path("slim/group/", slim.group, name="slim_group"),
    path("slim/tasks/", slim.tasks, name="slim_tasks"),
    path("slim/factors/", slim.find_factors, name="slim_factors"),
    path("slim/starters/", slim.add_starters, name="slim_starters"),
    path("slim/enough/", slim.close_factors, name="slim_enough"),
    path("slim/factors/<slug:factor>/", slim.edit_factor, name="slim_factor"),
    path("slim/technique/", slim.technique, name="slim_technique"),
    path("tally.csv", looking_back.tally, name="tally_csv"),
    path("rounds/<int:round>/movement/", looking_back.movement, name="movement"),
]

for_experts = [
    path("", stage.stage, name="stage"),
    path("follow/", stage.follow, name="follow"),
    path("comment/", stage.comment, name="comment"),
    path("dissent/", stage.dissent, name="dissent"),
    path("idea/", stage.idea, name="idea"),
]

urlpatterns = [
    path("studies/<slug:study>/exercises/<int:exercise>/", include(for_staff)),
    path("expert/<slug:expert>/exercises/<int:exercise>/", include(for_experts)),
    path("expert/<slug:expert>/follow/", stage.follow, name="follow"),
]
